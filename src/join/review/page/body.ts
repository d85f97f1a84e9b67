export const PAGE_BODY = `
<p id="intro">Loading…</p>
<form id="controls">
  <input id="filter" type="search" placeholder="Find words or a line number" aria-label="Find words or a line number">
  <select id="view" aria-label="Show">
    <option value="all">All</option><option value="matches">Matches</option><option value="misses">Near misses</option>
    <option value="lone">No match</option><option value="open">Not decided</option><option value="decided">Decided</option>
  </select>
  <button id="undo" type="button">Undo</button>
  <button id="redo" type="button">Redo</button>
  <button id="save" type="button">Save decisions</button>
  <p><output id="count"></output><output id="others"></output><output id="reviewed"></output></p>
  <p id="moving" hidden></p>
</form>
<section id="questions" hidden></section>
<details id="earlier" hidden></details>
<details id="scores">
  <summary id="summary"></summary>
  <div id="histogram"></div>
  <p class="hint">Rows by the score of their best match. Click a bar to hide the matches below it, which decides nothing.
  Where the wrong ones end is a good <code>--min-score</code>.
  <label>Lowest score <input id="bound" type="number" min="0" max="1" step="0.01"></label></p>
</details>
<p id="keys" class="hint">
  <select id="order" aria-label="Order">
    <option value="weakest">Most doubtful first</option><option value="input">In input order</option><option value="largest">Largest first</option>
  </select>
  <span>Keys: <kbd>a</kbd> accepts, <kbd>r</kbd> rejects, <span id="splits"><kbd>s</kbd> splits,</span> <kbd>1</kbd> to <kbd>9</kbd> take that row out or add it,
  <kbd>j</kbd> and <kbd>k</kbd> move, <kbd>u</kbd> undoes, <kbd>U</kbd> redoes.</span>
</p>
<main id="groups"></main>
<p id="end" class="hint"></p>
<button id="more" type="button" hidden>Show more</button>
<div id="foot"><p id="status" role="status" hidden></p><section id="saved" hidden></section></div>
<dialog id="dialog"></dialog>
<noscript>This report needs JavaScript.</noscript>`;
