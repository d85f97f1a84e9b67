/** Downloads the decisions, and shows what to run next. */
import type { Report } from '../model/data.js';
import { counted, quoted } from '../model/words.js';
import { button, byId, element } from './dom.js';
import type { Session } from './session.js';

/** A browser would rename a second file of the same name, and the command would then read the old one. */
function fileName({ commands, tickets }: Report, saves: number): string {
  const stem = tickets ? 'audit' : 'decisions';
  const taken = (commands?.taken ?? []).map((name) => new RegExp(`^${stem}(?:-(\\d+))?\\b`).exec(name));
  const number = Math.max(0, ...taken.map((found) => (found === null ? 0 : Number(found[1] ?? 1)))) + saves + 1;
  return `${stem}${number === 1 ? '' : `-${number}`}.csv`;
}

function commandsFor({ commands, kind, tickets }: Report, path: string): [title: string, command: string][] {
  if (commands === undefined) {
    const call = `await readDecisions(${JSON.stringify(path)}, ${kind === 'join' ? 'left, right' : 'records'})`;
    return [['Give this to the next call:', `decisions: ${call}`]];
  }
  const { review, result, isWindows } = commands;
  const withFile = ([before, after]: [string, string]): string => `${before} ${quoted(path, isWindows)} ${after}`;
  const last: [string, string] = [tickets ? 'To get the precision:' : 'To write the result:', withFile(result)];
  return review ? [last, ['To review again:', withFile(review)]] : [last];
}

function drawCommand([title, command]: [string, string]): HTMLElement {
  const code = element('code', 'command', command);
  const copy = button('copy', 'Copy', async () => {
    getSelection()?.selectAllChildren(code);
    try {
      await navigator.clipboard.writeText(command);
      copy.textContent = 'Copied';
    } catch {
      copy.textContent = document.execCommand('copy') ? 'Copied' : 'Press Ctrl+C';
    }
  });
  return element('p', 'next', element('span', '', title), code, copy);
}

export function offerSaving(session: Session): void {
  const { review } = session;
  const panel = byId('saved');
  session.listeners.push(() => panel.toggleAttribute('hidden', true));
  byId('save').onclick = () => {
    const { text, count } = review.save();
    const link = document.createElement('a');
    link.href = URL.createObjectURL(new Blob([text], { type: 'text/csv' }));
    link.download = fileName(review.report, session.saves);
    link.click();
    session.markSaved();
    const [path, commands] = [element('input', '') as HTMLInputElement, element('div', '')];
    const draw = (): void =>
      commands.replaceChildren(...commandsFor(review.report, path.value.trim()).map(drawCommand));
    [path.id, path.value, path.oninput] = ['path', link.download, draw];
    draw();
    panel.replaceChildren(
      button('close', 'Close', () => panel.toggleAttribute('hidden', true)),
      element('b', '', `Saved ${counted(count, 'decision')} to your downloads.`),
      element('label', '', ' Move the file to the folder that you ran gramsieve in, or give its path: ', path),
      commands,
    );
    panel.hidden = false;
  };
}
