import { type JsonObject, objectOf, textOf } from '../../model/common/json';

/** Number formats: a channel's `format`, or the numeral.js pattern of a table. */

export interface NumberFormat {
  isPercent: boolean;
  text: (value: number) => string;
}

/** The channel of a part of a whole. */
export const SHARE = { format: { type: 'number-percent', decimalPlaces: { places: 0 } } };

export function numberOf(value: unknown): number | undefined {
  const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}

function intl(options: Intl.NumberFormatOptions, before = '', after = ''): NumberFormat {
  const format = new Intl.NumberFormat('en-US', options);
  return { isPercent: options.style === 'percent', text: (value) => before + format.format(value) + after };
}

function fromPattern(pattern: string): NumberFormat {
  const [, before = '', whole = '', isOptional, fixed = '', further = '', after = ''] =
    /^([^0]*)([0,]*)(?:(?:\.|(\[\.\]))(0*)(?:\[(0*)\])?)?(.*)$/s.exec(pattern) ?? [];
  return intl(
    {
      style: after.includes('%') ? 'percent' : 'decimal',
      notation: /^ ?a/.test(after) ? 'compact' : 'standard',
      useGrouping: whole.includes(','),
      minimumFractionDigits: isOptional ? 0 : Math.min(20, fixed.length),
      maximumFractionDigits: Math.min(20, fixed.length + further.length),
    },
    before,
    after.replace(/^ ?a|%/g, ''),
  );
}

/** @param isTick for an axis, where zeros after the point only take room */
export function numberFormat(channel: JsonObject, isTick = false): NumberFormat {
  const { type, format, currencyCode, abbreviation, decimalPlaces, hideGroupSeparator } = objectOf(channel.format);
  const pattern = textOf(type === 'numeral.js' ? format : channel.numberFormat);
  if (pattern) return fromPattern(pattern);
  const { type: rounding, places } = objectOf(decimalPlaces);
  const digits = Math.round(clamp(numberOf(places) ?? 2, 0, 20));
  const currency = /^[A-Z]{3}$/.exec(textOf(currencyCode) ?? '')?.[0] ?? 'USD';
  return intl({
    style: type === 'number-currency' ? 'currency' : type === 'number-percent' ? 'percent' : 'decimal',
    currency,
    notation: abbreviation === 'compact' || (isTick && type === undefined) ? 'compact' : 'standard',
    useGrouping: hideGroupSeparator !== true,
    minimumFractionDigits: rounding === 'exact' && !isTick ? digits : 0,
    maximumFractionDigits: digits,
  });
}
