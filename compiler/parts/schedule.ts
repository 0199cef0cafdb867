import { didYouMean, quoted } from '../../model/common/text';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import { optional, text } from '../schema/builders';
import { isTimeZone, toQuartz } from './cron';

export const timezoneKey = optional(text, 'The zone of the schedule, such as Europe/Paris. Default: UTC.');

export function resolveSchedule(
  spec: { schedule: string; timezone?: string },
  at: Origin,
  { problems }: Context,
): { schedule: string; timezone: string } {
  const schedule = toQuartz(spec.schedule);
  const timezone = spec.timezone ?? 'UTC';
  if ('message' in schedule) problems.add('invalid-schedule', at.get('schedule'), schedule.message, schedule.hint);
  if (timezone !== 'UTC' && !isTimeZone(timezone)) {
    const hint =
      didYouMean(timezone, ['UTC', ...Intl.supportedValuesOf('timeZone')]) ?? 'write a zone such as Europe/Paris';
    problems.add('invalid-value', at.get('timezone'), `${quoted(timezone)} is not a time zone`, hint);
  }
  return { schedule: 'quartz' in schedule ? schedule.quartz : '', timezone };
}
