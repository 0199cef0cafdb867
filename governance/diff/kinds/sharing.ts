import { BlockList, isIPv6 } from 'node:net';
import type { Provider, Recipient, Share, Shared, SharedTable } from '../../../model/kinds/sharing';
import type { Note } from '../change';
import { all, each, fieldNotes, harmless, type KindMeaning, type Meanings, seenAs, unjudged, widens } from '../fields';
import { remade } from '../loss';
import { DESCRIBED, managed, takenOver } from './common';

/** What an owner gains is found by effect. */
const SHARED: Meanings<Shared & { kind: string }> = {
  ...DESCRIBED,
  managed,
  adopt: harmless,
  description: harmless,
  owner: harmless,
};

function rangeOf(text: string): { address: string; bits: number; family: 'ipv4' | 'ipv6' } {
  const [address = '', bits] = text.split('/');
  const family = isIPv6(address) ? 'ipv6' : 'ipv4';
  return { address, family, bits: Number(bits ?? (family === 'ipv6' ? 128 : 32)) };
}

function isInside(text: string, outerText: string): boolean {
  const [inner, outer, list] = [rangeOf(text), rangeOf(outerText), new BlockList()];
  try {
    list.addSubnet(outer.address, outer.bits, outer.family);
  } catch {
    return text === outerText;
  }
  return inner.family === outer.family && inner.bits >= outer.bits && list.check(inner.address, inner.family);
}

export const recipient: KindMeaning<Recipient> = {
  fields: {
    ...SHARED,
    sharingId: all(
      remade,
      widens(() => 'its shares go to someone else'),
    ),
    allowedIps: widens(({ was = [], is = [] }) => {
      const isWider = is.length === 0 || !is.every((range) => was.some((earlier) => isInside(range, earlier)));
      return was.length > 0 && isWider && `its token now works from ${is.join(', ') || 'any address'}`;
    }),
  },
  added: takenOver,
};

export const provider: KindMeaning<Provider> = { fields: { ...SHARED, profile: unjudged } };

type Partition = SharedTable['partitions'][number];

const isPartOf = (inner: Partition, outer: Partition): boolean =>
  outer.every(({ column, value }) => inner.some((own) => own.column === column && own.value === value));

const partitionsText = (partitions: Partition[]): string =>
  partitions.map((each) => each.map(({ column, value }) => `${column} = ${value}`).join(' and ')).join(' or ') ||
  'all rows';

const sharedTable = (name: string): Meanings<SharedTable, Share> => ({
  name: 'derived',
  at: 'derived',
  isView: harmless,
  alias: harmless,
  history: widens(({ is }) => is && `it now shares the history of ${name}, with rows that were deleted`),
  partitions: ({ was, is }) => {
    const isNarrower = was.length === 0 || (is.length > 0 && is.every((own) => was.some((old) => isPartOf(own, old))));
    const detail = `what it shares of ${name} changes (${partitionsText(is)})`;
    return [isNarrower ? { change: 'changed', detail } : { change: 'widened', detail: `${detail}, and may be more` }];
  },
});

export const share: KindMeaning<Share> = {
  fields: {
    ...SHARED,
    tables: seenAs(
      (tables) => tables.map((table) => [table.name, table, table.at] as const),
      each('table', (edit): Note[] => {
        const { was, is, item } = edit;
        if (was && is) return fieldNotes(sharedTable(item), { ...edit, was, is });
        return [
          is
            ? { change: 'widened', detail: `it now shares ${item}` }
            : { change: 'changed', detail: `it no longer shares ${item}` },
        ];
      }),
    ),
    recipients: seenAs(
      (recipients) => recipients.map(({ name, at }) => [name, true, at] as const),
      each(
        'recipient',
        widens(({ is, key }) => is && `it is now given to ${key}`),
      ),
    ),
  },
  added: takenOver,
};
