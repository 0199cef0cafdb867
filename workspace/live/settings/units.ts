import { label } from '../../../model/addresses';
import type { SettingsKind } from './setting';
import type { WithSettings } from './wanted';

/** A unit is the objects whose settings one task completes. No split divides one, so its task can move between stacks. */

export const PLATFORM = 'platform';
export const SHARES = 'shares';

export function unitOf({ kind, name }: WithSettings): string {
  if (kind === 'catalog' || kind === 'schema') return label('catalog', ...name.split('.', 1));
  return kind === 'share' ? SHARES : PLATFORM;
}

export const settingsTask = (unit: string): string => `terraform_data.complete_settings--${unit}`;

/** One more task, in the first stack, narrows the settings of all units before anything else changes. */
export const NARROW_SETTINGS = 'terraform_data.narrow_settings';
/** In the place of that task's unit. */
export const EARLY = 'early';

/** Whether that task looks after a kind. */
export const isEarly = (kind: SettingsKind): boolean => kind !== 'schema' && kind !== 'warehouse';
