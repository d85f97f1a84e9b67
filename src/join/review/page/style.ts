export const PAGE_STYLE = `
:root { color-scheme: light dark; --soft: #6b7280; --line: #8884; --accent: #2f6fde; }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 76rem; margin: 1.5rem auto; padding: 0 1rem; }
h1 { font-size: 1.25rem; overflow-wrap: anywhere; }
h2, .hint, .place, .details, .score, .bar, output { font-size: .8rem; font-weight: normal; color: var(--soft); }
#histogram { display: flex; align-items: end; gap: 2px; overflow-x: auto; }
.bar { flex: 1; max-width: 5rem; padding: 0; border: 0; background: none; cursor: pointer; }
.fill { display: block; min-height: 1px; background: var(--accent); border-radius: 2px 2px 0 0; }
.bar.out .fill { opacity: .2; }
#controls { position: sticky; top: 0; z-index: 1; border-bottom: 1px solid var(--line); display: flex; flex-wrap: wrap; align-items: center; gap: .3rem .75rem; padding: .6rem 0; background: Canvas; }
input, select, #more, #save, .group button, #questions button { font: inherit; padding: .3rem .5rem; }
#filter { flex: 1; min-width: 10rem; }
#bound { width: 4.5rem; }
.group { margin: .6rem 0; padding: .4rem .75rem; border: 1px solid var(--line); border-radius: 6px; scroll-margin: 5rem; content-visibility: auto; contain-intrinsic-size: auto 9rem; }
.current { border-color: var(--accent); box-shadow: inset 3px 0 var(--accent); }
[data-verdict=accept] { background: #30a46c18; }
[data-verdict=reject] { background: #e5484d18; }
[aria-pressed=true] { font-weight: bold; outline: 2px solid; }
.group button { font-size: .8rem; padding: .1rem .5rem; white-space: nowrap; }
.actions { display: flex; flex-wrap: wrap; align-items: baseline; gap: .4rem; font-size: .8rem; color: var(--soft); }
#questions { margin: 1rem 0; padding: .5rem .75rem .75rem; border: 2px solid var(--accent); border-radius: 6px; }
#questions h2 { margin: .2rem 0 .5rem; font-size: 1rem; font-weight: bold; color: inherit; }
#questions .actions { margin-bottom: .4rem; font-size: 1rem; }
.link td { border-top: 2px dashed #e5484d; font-size: .8rem; color: #e5484d; }
[data-verdict=split] { background: #f5a62318; }
[data-verdict=split] .link td { border-top: .4rem solid; font-weight: bold; }
.near:not(.row) td { padding-top: .5rem; font-size: .8rem; color: var(--soft); }
.near.row:not(.added) td:not(.controls) { opacity: .7; }
.paired:not([data-verdict=reject]) .near:not(.added) { display: none; }
.added { background: #30a46c28; }
.count { color: CanvasText; white-space: nowrap; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
th { font-size: .8rem; font-weight: normal; color: var(--soft); text-align: left; }
th.differs { color: inherit; font-weight: bold; }
th, td { padding: .15rem .4rem; vertical-align: baseline; }
td.differs { background: #f5a62314; }
.row { border-top: 1px dotted var(--line); }
.taken-out td:not(.controls) { text-decoration: line-through; opacity: .5; }
.place { width: 4.5rem; min-width: 4rem; overflow-wrap: anywhere; }
.text, .details { white-space: pre-wrap; unicode-bidi: isolate; overflow-wrap: break-word; max-width: 40rem; }
.controls, .score { width: 1%; white-space: nowrap; }
.score { text-align: right; font-variant-numeric: tabular-nums; }
.reason.differs { background: #e5484d30; }
.reason { display: inline-block; margin: .1rem .25rem 0 0; padding: 0 .35rem; border-radius: 3px; font-size: .75rem; }
.agrees { background: #30a46c30; }
.close { background: #f5a62330; }
mark { background: #ffd75e; color: #000; border-radius: 2px; }
@media (max-width: 40rem) {
  body { margin: .5rem auto; padding: 0 .5rem; }
  #controls { font-size: .85rem; gap: .3rem .4rem; padding: .3rem 0; }
  #filter { min-width: 7rem; width: 7rem; }
  .group { scroll-margin: 8rem; padding: .4rem; }
}
@media (prefers-color-scheme: dark) { :root { --soft: #9ca3af; } }
`;
