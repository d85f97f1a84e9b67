/**
 * Decides what to do with text that is not UTF-8. Any bytes can be read as Windows-1252, so it is judged by its words:
 * other code pages give ones that no Western language has, such as Èâàí or Wa³êsa.
 */
import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import type { Reading } from './types.js';

const WESTERN = 'windows-1252';
/** Western text has a few odd words, such as units. Central European text has many that look Western. */
const ODD_SHARE = 0.2;
const MOST_WORDS = 2000;
/** Below this, chardet is often wrong, above all on a short list. */
const SURE_CONFIDENCE = 80;

const ODD_WORD = new RegExp(
  [
    // Bytes that Windows-1252 leaves out.
    '\ufffd',
    // Another script: accented letters and signs, with no plain letter among them.
    '^[^a-zA-Z]*[À-ÿ][^a-zA-Z]*[À-ÿ][^a-zA-Z]*[À-ÿ][^a-zA-Z]*$|[À-ÿ]{5}',
    // Two bytes to a character: signs and letters in a jumble.
    '(?=[^a-zA-Z]{4})[^a-zA-Z]{0,3}?([À-ÿŒœŠšŽžŸ][¢-¨¬¯±µ¶¸¹¼-¾ƒ†‡ˆ‰˜‚‹]|[¤¦¨¬¯¶¸¹¼-¾ƒˆ‰˜][À-ÿŒœŠšŽžŸ])|ƒ.ƒ|‚.‚.‚',
    '^(?=.{4})(?=.*[a-zA-ZÀ-ÿ])(.*?[¢-ª¬¯±³¶¸¹¼-¾]){2}',
    // A sign where a letter belongs.
    '[a-zA-ZÀ-ÿ][£¥±³¶¹¼¾¿ƒ†‡ˆ‰‚][a-zà-ÿ]|[a-z]{3}[³¹±]$|^[£¯][a-zà-ÿ]{3}|[a-z][ŒŠŽŸ]',
    // Czech, Polish, Croatian and Romanian letters where their Western twins do not stand.
    '[a-z]ì[a-z]|ø[áíì]|^È[aeoáí]|è[aeiáík]|[a-zA-Z]{2}(iæ|viè)$|ñsk|ê[bdgk]|[a-z]{2}º[a-z]|^ª[a-z]{2}',
  ].join('|'),
);

/** Code pages, each with the commonest characters beyond ASCII in its languages. */
type CodePages = [encodings: string[], common: RegExp][];
const OTHER_SCRIPTS: CodePages = [
  [['windows-1251', 'koi8-r', 'cp866'], /[оеаинтсрвлкмдя]/g],
  [['windows-1253'], /[αοιετνηρπκάέίόςλ]/g],
  [['windows-1255'], /[יוהלרמתבאשנדן]/g],
  [['windows-1256'], /[اليمونرتبةدعح]/g],
  [['windows-874'], /[านรอกเงมยลวสชท]|[\u0e31\u0e34\u0e35\u0e48\u0e49]/g],
  [['shift_jis', 'euc-jp'], /[ぁ-ヶー田山川藤本中木井村野子郎東京大阪佐名前市都]/g],
  [['euc-kr'], /[김이박최정강조윤장임한민서지수영준현희은울부산대구인시의는다에하고가름]/g],
  [['gbk', 'big5'], /[的一是人中大国國王李张張刘劉陈陳杨楊黄黃林吴吳明文华華伟偉北京上海台市姓名公司州]/g],
];
const LATIN_SCRIPT: CodePages = [
  [['windows-1250', 'iso-8859-2'], /[łąęśżńćźřěčšžůőűáéíóýöüăşţťďňľúô]/gi],
  [['windows-1254'], /[ışğçöüİŞÇÖÜ]/g],
  [['windows-1257'], /[āēīūėįųąščžņļ]/gi],
  [['cp850', 'macintosh'], /[éèáíóñçäöüß]/g],
];

/** Letters that are Western by themselves, but not in the company that they keep in this text. */
function misplacedLetters(words: readonly string[]): RegExp | undefined {
  const all = words.join(' ');
  // Turkish ı, ş and ğ come out as Icelandic, without Icelandic's vowels.
  const icelandic = words.filter((word) => /[ýþðÝÞ]/.test(word)).length;
  if (!/[áíóúæ]/i.test(all) && icelandic >= (/[üç]/i.test(all) ? 2 : 4)) return /[ýþðÝÞ]/;
  // Czech and Slovak have ý too, but no ð or þ.
  if (/ý/.test(all) && /[šžèì]/i.test(all) && !/[ðþ]/i.test(all)) return /[ýèìø]/;
  // Hungarian ő comes out as õ, which Estonian has without á, and Portuguese before e.
  const tildes = words.filter((word) => /õ(?!e)/.test(word)).length;
  if (20 * tildes > words.length && /á/.test(all) && !/[ãä]/.test(all)) return /./;
  return undefined;
}

function likelyEncoding(bytes: Buffer, odd: readonly string[]): string | undefined {
  const fits = (encoding: string): boolean => !iconv.decode(bytes, encoding).slice(0, -1).includes('\ufffd');
  const [best] = analyse(bytes);
  const name: string = best?.name.toLowerCase() ?? WESTERN;
  if (best?.confidence >= SURE_CONFIDENCE && /^(shift|euc|gb|big5)/.test(name) && fits(name)) return name;
  // Two-byte code pages make up to half of their bytes plain letters, but never two in a row.
  const isLatin = 4 * odd.filter((word) => /[a-z]{2}/i.test(word)).length > odd.length;
  const shares = (isLatin ? LATIN_SCRIPT : OTHER_SCRIPTS).flatMap(([encodings, common]) =>
    encodings.filter(fits).map((encoding) => {
      const characters = iconv.decode(bytes, encoding).replace(/[\0-\x7f]+/g, '');
      return { encoding, share: (characters.match(common)?.length ?? 0) / characters.length };
    }),
  );
  return shares.filter(({ share }) => share > 0).sort((a, b) => b.share - a.share)[0]?.encoding;
}

/** The code page that the text declares, or else Windows-1252, or else an error that names the likely one. */
export function chooseCodePage(bytes: Buffer, declared: string | undefined, reading: Reading): string {
  if (declared !== undefined && iconv.encodingExists(declared)) return declared;
  // What has a zero byte is no text in any code page, and the decoder says so.
  if (bytes.includes(0)) return WESTERN;
  const found = iconv.decode(bytes, WESTERN).match(/[a-zA-Z\x80-\x9f\xa1-\uffff]{1,40}/g) ?? [];
  const words = [...new Set(found.filter((word) => /[^a-zA-Z]/.test(word)))].slice(0, MOST_WORDS);
  const misplaced = misplacedLetters(words);
  const odd = words.filter((word) => ODD_WORD.test(word) || misplaced?.test(word));
  if (odd.length > 0 && odd.length >= ODD_SHARE * words.length) {
    const encoding = likelyEncoding(bytes, odd);
    const remedy =
      encoding === undefined
        ? 'Name its encoding with --encoding, such as windows-1251, shift_jis or gbk.'
        : `It is likely ${encoding}: say --encoding ${encoding}, or name another.`;
    const problem = `it is not UTF-8, and as Windows-1252 it has words such as "${odd[0].replaceAll('\ufffd', '?')}".`;
    throw reading.malformed(problem, remedy, { encoding });
  }
  reading.guessed(
    'Windows-1252 as the encoding',
    'not UTF-8, so read as Windows-1252. If letters look wrong, use --encoding.',
  );
  return WESTERN;
}
