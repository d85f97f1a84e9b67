const MOST_KEPT = 5000;

/** A function of a text and perhaps a small number, which works out each answer once. The references ask for the same ones pair after pair. */
export function remembered(work) {
  const answers = [];
  return (text, number = 0) => {
    if (!(answers[number]?.size < MOST_KEPT)) answers[number] = new Map();
    if (!answers[number].has(text)) answers[number].set(text, work(text, number));
    return answers[number].get(text);
  };
}
