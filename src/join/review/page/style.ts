export const PAGE_STYLE = `
:root { color-scheme: light dark; --soft: #5f6673; --line: #8884; --accent: #2f6fde; overflow-y: scroll; }
* { box-sizing: border-box; }
[hidden], .searching :is(#questions, #earlier, #scores), .audit :is(#filter, #view, #scores, #keys) { display: none !important; }
body { font: 15px/1.4 system-ui, sans-serif; max-width: 110rem; margin: 1rem auto 10rem; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.2rem; margin: 0; }
p { margin: .4rem 0; }
input, select, button { font: inherit; padding: .25rem .5rem; }
.hint, .place, .details, .score, .bar, .label, .note, .same-cells, .divider, output, th { font-size: .8rem; font-weight: normal; color: var(--soft); }
summary { margin: .4rem 0; font-size: .9rem; cursor: pointer; }

#controls { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; align-items: center; gap: .25rem .4rem; padding: .4rem 0; border-bottom: 1px solid var(--line); background: Canvas; }
#controls p { flex-basis: 100%; margin: 0; }
#filter { flex: 1; min-width: 8rem; }
#others { margin-left: .3em; }
#reviewed { float: right; }
#save { font-weight: bold; }
#moving { padding: .3rem .5rem; border-radius: 4px; background: #2f6fde28; }
#keys select { margin-right: .5rem; }
#bound { width: 4.5rem; }
#histogram { display: flex; align-items: end; gap: 2px; overflow-x: auto; }
.bar { flex: 1; max-width: 5rem; padding: 0; border: 0; background: none; cursor: pointer; white-space: nowrap; }
.fill { display: block; min-height: 1px; background: var(--accent); border-radius: 2px 2px 0 0; }
.bar.out .fill { opacity: .2; }

#questions { margin: .75rem 0; padding: 10px; border: 2px solid var(--accent); border-radius: 6px; }
#questions h2 { margin: 0 0 .5rem; font-size: 1rem; }
#earlier ul { max-height: 50vh; margin: 0; padding: 0; overflow-y: auto; list-style: none; font-size: .85rem; }
#earlier li { padding: .15rem 0; }
#earlier li button { margin-right: .3rem; }
.actions { display: flex; flex-wrap: wrap; align-items: baseline; gap: .3rem .4rem; margin-bottom: .3rem; }
.group { margin: .6rem 0; padding: .4rem 10px; border: 1px solid var(--line); border-radius: 6px; }
.group button, #earlier button { font-size: .8rem; padding: .1rem .45rem; white-space: nowrap; }
.current { border-color: var(--accent); box-shadow: inset 3px 0 var(--accent); }
.badge { min-width: 6.5rem; font-size: .8rem; color: var(--soft); }
.group:not([data-verdict=""]) { background: #2f6fde10; }
.group:not([data-verdict=""]) .badge { color: CanvasText; font-weight: bold; }
.group[data-verdict=accepted] { background: #30a46c14; }
.group[data-verdict=rejected] { background: #e5484d12; }
[aria-pressed=true] { font-weight: bold; }
.take, .picking .group button:not(.take, .longer, .reasons) { display: none; }
.picking .take { display: inline-block; border: 2px solid var(--accent); border-radius: 4px; }

table { width: 100%; table-layout: fixed; border-collapse: collapse; font-size: 14px; }
table + table { margin-top: .5rem; }
th { text-align: left; }
th.differs { color: inherit; font-weight: bold; }
th, td { padding: .12rem 6px; vertical-align: baseline; }
th:last-child, td:last-child, .label { padding-inline: 0; }
.row, .rest { border-top: 1px dotted var(--line); }
.text, .details { white-space: pre-wrap; unicode-bidi: isolate; }
td.differs { background: #f5a62312; }
.count { color: CanvasText; white-space: nowrap; }
.end { text-align: right; }
.wide .tools { float: right; }
.tools { display: inline-flex; gap: .25rem; align-items: baseline; }
.score { font-variant-numeric: tabular-nums; white-space: nowrap; }
.left .text { font-weight: 600; }
.hit .label { box-shadow: inset 0 0 0 2rem #2f6fde40; color: CanvasText; }
.faint { opacity: .45; }
.near .text { color: var(--soft); }
.divider { border-top: 2px solid var(--soft); }
.divider.link { border-top: 2px dashed #e5484d; color: #d13438; }
.divider.near { border-top: 1px solid var(--line); }
.divider:is(.alone, .together) { color: inherit; font-weight: bold; }
.same-cells span { margin-right: .6rem; color: CanvasText; unicode-bidi: isolate; }
.same-cells i { color: var(--soft); }
.note { margin: .2rem 0; color: inherit; }
.reason { display: inline-block; margin: 0 .25rem .15rem 0; padding: 0 .35rem; border-radius: 3px; font-size: .72rem; background: #8883; }
.reason.for { background: #30a46c38; }
.reason.against { background: #e5484d38; }
mark { background: #ffd75e; color: #000; border-radius: 2px; }
.details mark { background: #ffd75e50; color: inherit; }

#foot { position: fixed; inset: auto 0 0; z-index: 2; padding: .5rem; pointer-events: none; }
#status { width: fit-content; margin: .3rem auto; padding: .4rem .8rem; border-radius: 6px; background: CanvasText; color: Canvas; }
#saved { max-width: 60rem; max-height: 60vh; margin: auto; padding: .6rem .8rem; overflow-y: auto; border: 2px solid var(--accent); border-radius: 6px; background: Canvas; box-shadow: 0 2px 12px #0005; pointer-events: auto; }
.close { float: right; margin-left: .5rem; }
.next { display: grid; grid-template-columns: 1fr auto; gap: .1rem .5rem; align-items: center; }
.next span { grid-column: 1 / 3; }
.command { padding: .3rem .5rem; border-radius: 4px; background: #8882; user-select: all; }
dialog { max-width: min(36rem, 94vw); border: 2px solid var(--accent); border-radius: 6px; }
dialog::backdrop { background: #0005; }
@media (max-width: 40rem) {
  body { margin-top: .5rem; padding: 0 .5rem; }
  #controls, #saved { font-size: .85rem; }
  #filter { flex-basis: 100%; }
  #view { flex: 1; min-width: 0; }
  .badge { flex-basis: calc(100% - 11rem); }
}
@media (hover: none) { #keys > span { display: none; } }
@media (prefers-color-scheme: dark) { :root { --soft: #9ca3af; } }
`;
