/** Points on the earth, in degrees. */
import { asciiDigits } from './digits.js';

/** The earth's mean radius. */
const RADIUS_KM = 6371.0088;
const RADIANS = Math.PI / 180;
export const KM_PER_DEGREE = RADIUS_KM * RADIANS;

const NUMBER = '(\\d+(?:[.,]\\d+)?(?:e-\\d+)?|\\.\\d+)';
const ANGLE = new RegExp(
  `^([nsew+-])? ?${NUMBER} ?(?:[°º] ?(?:${NUMBER} ?['′’] ?(?:${NUMBER} ?(?:["″”]|'') ?)?)?)?([nsew])?$`,
);

/** Reads -0.12, -0,12, 0.12 W and 0°7'12"W. Gives NaN for other text, or beyond `most` degrees. */
function degreesOf(text: string, most: number): number {
  const found = ANGLE.exec(text.trim().toLowerCase());
  if (found === null || (/[nsew]/.test(found[1] ?? '') && found[5] !== undefined)) return Number.NaN;
  const [degrees, minutes, seconds] = [2, 3, 4].map((part) => Number((found[part] ?? '0').replace(',', '.')));
  const angle = degrees + minutes / 60 + seconds / 3600;
  return angle > most ? Number.NaN : /[sw-]/.test(`${found[1] ?? ''}${found[5] ?? ''}`) ? -angle : angle;
}

type Place = [latitude: number, longitude: number];

const NO_PLACE: Place = [Number.NaN, Number.NaN];
/** No place is written with more characters. */
const LONGEST = 200;
/** What may part the latitude from the longitude, the surest first. A bare comma may be a decimal one. */
const SEPARATORS = [/;/g, /, /g, / /g, /[,/]|(?<=[ns])(?=\d)/gi];

function placeOf(first: string, second: string): Place {
  const isTurned = /[ew]/i.test(first.replace(/e-/gi, '')) && /[ns]/i.test(second);
  const place: Place = [degreesOf(isTurned ? second : first, 90), degreesOf(isTurned ? first : second, 360)];
  return Number.isNaN(place[0] + place[1]) ? NO_PLACE : place;
}

/** From a latitude and a longitude, or from one cell with both, if it can be parted in just one way. Both are NaN unless both can be read. */
export function readPlace(cells: readonly string[]): Place {
  if (cells.some(({ length }) => length > LONGEST)) return NO_PLACE;
  if (cells.length > 1) return placeOf(asciiDigits(cells[0]), asciiDigits(cells[1]));
  const text = asciiDigits(cells[0])
    .replace(/^\s*[([]|[)\]]\s*$/g, '')
    .replace(/\s+/g, ' ')
    .trim();
  for (const separator of SEPARATORS) {
    const places = Array.from(text.matchAll(separator), ({ index, 0: { length } }) =>
      placeOf(text.slice(0, index), text.slice(index + length)),
    ).filter((place) => place !== NO_PLACE);
    if (places.length > 0) return new Set(places.map(String)).size === 1 ? places[0] : NO_PLACE;
  }
  return NO_PLACE;
}

/** The great-circle distance, by the haversine formula. */
export function kmBetween(latitudeA: number, longitudeA: number, latitudeB: number, longitudeB: number): number {
  const north = Math.sin(((latitudeB - latitudeA) * RADIANS) / 2);
  const east = Math.sin(((longitudeB - longitudeA) * RADIANS) / 2);
  const haversine = north ** 2 + Math.cos(latitudeA * RADIANS) * Math.cos(latitudeB * RADIANS) * east ** 2;
  return 2 * RADIUS_KM * Math.asin(Math.min(1, Math.sqrt(haversine)));
}

/** In kilometres from the earth's centre. Two such points are never further apart than their places are. */
export function pointOnSphere(latitude: number, longitude: number): number[] {
  const [north, east] = [latitude * RADIANS, longitude * RADIANS];
  const fromAxis = RADIUS_KM * Math.cos(north);
  return [fromAxis * Math.cos(east), fromAxis * Math.sin(east), RADIUS_KM * Math.sin(north)];
}
