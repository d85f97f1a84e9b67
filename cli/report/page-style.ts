export const PAGE_STYLE = `
:root { color-scheme: light dark; --soft: #6b7280; --line: #8884; --accent: #2f6fde; }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 62rem; margin: 1.5rem auto; padding: 0 1rem; }
h1 { font-size: 1.25rem; overflow-wrap: anywhere; }
h2, .hint, .place, .details, .score, .bar, output { font-size: .8rem; font-weight: normal; color: var(--soft); }
#histogram { display: flex; align-items: end; gap: 2px; overflow-x: auto; }
.bar { flex: 1; max-width: 5rem; padding: 0; border: 0; background: none; cursor: pointer; }
.fill { display: block; min-height: 1px; background: var(--accent); border-radius: 2px 2px 0 0; }
.bar.out .fill { opacity: .2; }
#controls { position: sticky; top: 0; display: flex; flex-wrap: wrap; align-items: center; gap: .75rem; padding: .6rem 0; background: Canvas; }
input, select, #more, .group button { font: inherit; padding: .3rem .5rem; }
#filter { flex: 1; min-width: 10rem; }
#bound { width: 4.5rem; }
.group { margin: .6rem 0; padding: .3rem .75rem; border: 1px solid var(--line); border-radius: 6px; }
.row { display: grid; grid-template-columns: minmax(5rem, 14%) minmax(0, 1fr) 4rem; gap: .75rem; align-items: baseline; padding: .2rem 0; }
.row + .row { border-top: 1px dotted var(--line); }
.place, .text { overflow-wrap: anywhere; }
.text { white-space: pre-wrap; unicode-bidi: isolate; }
.details { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.details:hover { white-space: normal; }
.score { text-align: right; font-variant-numeric: tabular-nums; }
.reason { display: inline-block; margin: .1rem .25rem 0 0; padding: 0 .35rem; border-radius: 3px; font-size: .75rem; background: #e5484d30; }
.agrees { background: #30a46c30; }
.close { background: #f5a62330; }
mark { background: #ffd75e; color: #000; border-radius: 2px; }
@media (prefers-color-scheme: dark) { :root { --soft: #9ca3af; } }
`;
