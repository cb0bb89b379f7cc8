// Sums days up to weeks, months or years, so that any span fits one chart.

import { locale, t } from '../i18n';

export interface Bar {
  label: string;
  count: number;
}

const DAY_MS = 86_400_000;
const MIN_DAYS = 14;

/** In UTC, where every day is as long as the next. */
const dateOf = (day: string): Date => new Date(`${day}T00:00Z`);
const format = (date: Date, options: Intl.DateTimeFormatOptions): string =>
  date.toLocaleDateString(locale, { ...options, timeZone: 'UTC' });

const UNITS = [
  {
    maxDays: 62,
    title: t('Submissions per day'),
    label: (date: Date) => format(date, { day: 'numeric', month: 'short' }),
  },
  {
    maxDays: 360,
    title: t('Submissions per week'),
    label: (date: Date) =>
      format(new Date(+date - ((date.getUTCDay() + 6) % 7) * DAY_MS), { day: 'numeric', month: 'short' }),
  },
  {
    maxDays: 1830,
    title: t('Submissions per month'),
    label: (date: Date) => format(date, { month: 'short', year: 'numeric' }),
  },
  { maxDays: Infinity, title: t('Submissions per year'), label: (date: Date) => `${date.getUTCFullYear()}` },
];

/** `days` is in order, and lacks those without submissions. */
export function timeline(days: { day: string; count: number }[]): { title: string; bars: Bar[] } {
  const counts = new Map(days.map(({ day, count }) => [+dateOf(day), count]));
  const last = +dateOf(days.at(-1)?.day ?? '');
  const first = Math.min(+dateOf(days[0]?.day ?? ''), last - (MIN_DAYS - 1) * DAY_MS);
  const unit = UNITS.find(({ maxDays }) => (last - first) / DAY_MS < maxDays);
  const sums = new Map<string, number>();
  for (let time = first; unit && time <= last; time += DAY_MS) {
    const label = unit.label(new Date(time));
    sums.set(label, (sums.get(label) ?? 0) + (counts.get(time) ?? 0));
  }
  return { title: unit?.title ?? '', bars: [...sums].map(([label, count]) => ({ label, count })) };
}
