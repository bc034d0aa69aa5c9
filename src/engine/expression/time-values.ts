/** Computed dates, times and durations as values. */
import { literalOf } from '../../value/literal.ts';
import type { Value } from '../../value/value.ts';
import { type CalendarType, formatCalendar } from '../../value/xsd/calendar.ts';
import { XSD } from '../../value/xsd/datatypes.ts';
import type { DateTime } from '../../value/xsd/date-time.ts';
import { type Duration, type DurationType, formatDuration } from '../../value/xsd/duration.ts';
import { normalised } from '../../value/xsd/timeline.ts';

/** The literal, in canonical form, of the parts that the type has. */
export function calendarValue(type: CalendarType, time: DateTime): Value {
  return literalOf(formatCalendar(type, normalised(time)), XSD + type);
}

export function durationValue(type: DurationType, duration: Duration): Value {
  return { kind: 'typed', value: formatDuration(type, duration), datatype: XSD + type };
}
