// Names for a city's own models and facade tiles.

const LONGEST = 50;

/** As the server wants it, in whatever script it is, and numbered if it is taken. */
export function libraryName(text: string, taken: string[] = []): string {
  const letters = [...text.normalize().toLowerCase()].slice(0, LONGEST).join("");
  // Three letters of Latin-1 are not among those of XML's names, which the server goes by.
  const stem = letters.replace(/[^\p{L}\p{M}\p{Nd}]|[ªµº]/gu, "_") || "_";
  let name = stem;
  for (let i = 2; taken.includes(name); i++) name = `${stem}_${i}`;
  return name;
}
