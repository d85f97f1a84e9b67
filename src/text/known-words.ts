/** Words of company names and postal addresses, in English unless they name a legal form. Each is followed by its other spellings. */

/** Legal forms, which people leave out or write in many ways. */
export const LEGAL_FORMS = [
  'incorporated inc',
  'corporation corp',
  'company co',
  'limited ltd',
  'llc',
  'llp',
  'plc',
  'pty',
  'gmbh',
  'ag',
  'sa',
  'sarl',
  'srl',
  'bv',
  'nv',
];

export const COMPANY_WORDS = [
  'associates assoc',
  'association assn',
  'brothers bros',
  'department dept',
  'enterprises',
  'group grp',
  'holdings holding hldgs',
  'industries inds',
  'international intl',
  'management mgmt',
  'manufacturing mfg',
  'partners',
  'services service svcs',
  'solutions',
  'systems',
  'technologies technology',
];

/** Kinds of street, and directions. Two addresses that differ in one of these are different places. */
export const STREET_WORDS = [
  'street st',
  'avenue ave av',
  'road rd',
  'boulevard blvd',
  'drive dr',
  'lane ln',
  'court ct',
  'place pl',
  'square sq',
  'terrace ter',
  'crescent cres',
  'circle cir',
  'highway hwy',
  'parkway pkwy',
  'north n',
  'south s',
  'east e',
  'west w',
  'northeast ne',
  'northwest nw',
  'southeast se',
  'southwest sw',
];

export const PREMISES_WORDS = ['apartment apt', 'suite ste', 'building bldg', 'floor fl', 'room rm', 'unit'];

/** Every spelling in the lists, with the one that comes first beside it. */
export function spellingsOf(...lists: readonly string[][]): [spelling: string, word: string][] {
  return lists.flat().flatMap((entry) => {
    const spellings = entry.split(' ');
    return spellings.map((spelling): [string, string] => [spelling, spellings[0]]);
  });
}
