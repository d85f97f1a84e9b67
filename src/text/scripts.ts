/**
 * The Latin letters for those of other scripts, as names are usually written in English. A saved index depends on these
 * tables, so they must not change.
 *
 * An entry is its letters, and then what each of them becomes. `^` marks a form for the start of a word, and `+` a
 * pair of letters.
 */

/** After BGN/PCGN, without its marks. Ё is written as е, since most texts do not tell them apart. */
const CYRILLIC =
  'аәa бb вv гґғg дd еёэe жzh зz иіi йыy кқk лl мm нңn оөo пp рr сs тt уўүұu фf хҳkh цts чch шsh щshch ъь юyu яya єye їyi ' +
  'ђdj јj љlj њnj ћc џѕdz ѓgj ќkj һh җj +джj +ьеie +ьяia';
/** After ELOT 743. */
const GREEK =
  'αa βv γg δd εe ζz ηιi θth κk λl μm νn ξx οωo πp ρr σςs τt υy φf χch ψps +ουou +αυav +ευev +γγng +^μπb +^ντd +^γκg';
/** After UNGEGN, without its marks, and with the Persian and Urdu letters. All forms of alef, yeh and kaf are one. */
const ARABIC =
  'اآأإٱعةa بb تطٹt ثth جj حهہھۀh خkh دضڈd ذdh رڑr زظz سصs شsh غg فf قq كکk لl مm نںn وؤo يیىئےi ءـ پp چch ژzh گg ڤv ^وw ^يیy ' +
  '+تشch';
/** After the Academy of the Hebrew Language's simple rules, for text without points. */
const HEBREW = 'אעa בb גg דd הh וo זz חch טתt יi כךקk לl מםm נןn סs פp ףf צץtz רr שsh ׳ ^וv ^יy +ווv +ג׳j +צ׳ch +ז׳zh';
/** Hepburn. Katakana are read as hiragana. A long a is ar, which it mostly stands for in foreign names. */
const KANA =
  'あぁa いぃゐi うぅu えぇゑe おぉをo かゕka きki くku けゖke こko がga ぎgi ぐgu げge ごgo さsa しshi すsu せse そso ざza じぢji ずづzu ぜze ぞzo ' +
  'たta ちchi つtsu てte とto だda でde どdo なna にni ぬnu ねne のno はha ひhi ふfu へhe ほho ばba びbi ぶbu べbe ぼbo ぱpa ぴpi ぷpu ぺpe ぽpo ' +
  'まma みmi むmu めme もmo やゃya ゆゅyu よょyo らra りri るru れre ろro わゎwa んn ゔvu っー';
/** The Revised Romanization, in Unicode's order of initial consonants, vowels and final consonants. */
const HANGUL: [first: number, letters: string][] = [
  [0x1100, 'g kk n d tt r m b pp s ss  j jj ch k t p h'],
  [0x1161, 'a ae ya yae eo e yeo ye o wa wae oe yo u wo we wi yu eu ui i'],
  [0x11a8, 'k k k n n n t l k m l l l p l m p p t t ng t t k t p t'],
];

export function latinLetters(): Map<string, string> {
  const table = new Map<string, string>();
  const entries = [CYRILLIC, GREEK, ARABIC, HEBREW, KANA].join(' ');
  for (const [, pair, start, letters, latin] of entries.matchAll(/(\+?)(\^?)([^ a-z]+)([a-z]*)/g))
    for (const letter of pair ? [letters] : letters) table.set(start + letter, latin);
  for (const [first, letters] of HANGUL)
    for (const [at, latin] of letters.split(' ').entries()) table.set(String.fromCharCode(first + at), latin);
  return table;
}
