// The one way to write a number, and to read one. A test holds these to support/wording.py and formats/numerals.py.

const NUDGE = 1 + 2 ** -52; // so that a tie rounds up, in both languages
const formats = []; // by their digits; making one takes far longer than using it
const formatOf = (digits) =>
  (formats[digits] ??= new Intl.NumberFormat("en-US", { maximumSignificantDigits: digits }));

export function number(value, digits = 3) {
  const size = Math.abs(value);
  if (size >= 10 ** digits - 0.5 && size < 1e15) return Math.round(value).toLocaleString("en-US");
  const rounded = () => Number((value * NUDGE).toPrecision(digits));
  while (value < 1 - 1e-7 && rounded() === 1) digits++; // a chance must not look certain
  const isEveryday = !value || (Math.abs(rounded()) >= 1e-4 && size < 1e15);
  return isEveryday
    ? formatOf(digits).format(rounded() + 0)
    : rounded()
        .toExponential()
        .replace(/e-(\d)$/, "e-0$1");
}

// For a number that someone has typed, or a sum of such: every digit, unless it has no end.
export const inFull = (value) =>
  number(value, Number(value.toPrecision(9)) === Number(value.toPrecision(13)) ? 9 : 4);

export const percent = (chance) => `${number(100 * Number(number(chance)), 9)}%`;

export const counted = (count, noun, plural = `${noun}s`) =>
  `${number(count)} ${count === 1 ? noun : plural}`;

const CURRENCY = "[A-Z]{0,2}\\$|[€£¥₹₩₽]|USD|EUR|GBP|CHF";
const NUMBER = new RegExp(
  `^([+-]?)(?:(${CURRENCY})\\s?)?([+-]?)([.,]?\\d(?:[\\d.,'’\\s]*\\d)?[.,]?)(?:[eE]([+-]?\\d+))?\\s?(?:(%)|${CURRENCY})?$`,
);
const DIGITS = [
  [".", "[,'’\\s]"],
  [",", "[.'’\\s]"],
].map(
  ([mark, group]) =>
    new RegExp(`^(\\d*|[1-9]\\d{0,2}(?:(?:${group}\\d\\d)*${group}\\d{3})+)(?:[${mark}](\\d*))?$`),
);

// Null for a text that the server would refuse.
export function readNumber(text) {
  const plain = text
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"))
    .replaceAll("−", "-")
    .trim();
  const [, sign, currency, innerSign, digits, exponent, isPercent] =
    (plain.length <= 400 && NUMBER.exec(plain)) || [];
  if (!digits || (sign && innerSign)) return null;
  const [withPoint, withComma] = DIGITS.map((pattern) => pattern.exec(digits)).map(
    (parts) =>
      parts &&
      Number(
        `${sign}${innerSign}${parts[1].replace(/\D/g, "")}.${parts[2] || 0}e${Number(exponent ?? 0) - (isPercent ? 2 : 0)}`,
      ),
  );
  const isAmbiguous =
    withPoint !== null && withComma !== null && withPoint !== withComma && digits.includes(",");
  const value = isAmbiguous && !["$", "£"].includes(currency) ? null : (withPoint ?? withComma);
  return Number.isFinite(value) ? value : null;
}
