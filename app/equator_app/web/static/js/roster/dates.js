// A roster's dates are days of the calendar, written 2027-01-04, with no time and no zone.
import { d3 } from "../lib.js";

export const nextMonday = () => d3.timeFormat("%Y-%m-%d")(d3.timeMonday.ceil(new Date()));

export const daysAfter = (date, days) =>
  d3.utcFormat("%Y-%m-%d")(d3.utcDay.offset(new Date(date), days));

export const dayName = (date) =>
  new Date(date).toLocaleDateString("en-GB", {
    weekday: "long",
    day: "numeric",
    month: "long",
    year: "numeric",
    timeZone: "UTC",
  });

export const shiftName = ({ date, shift }) => [dayName(date), shift].filter(Boolean).join(", ");
