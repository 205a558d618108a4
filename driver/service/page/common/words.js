// Numbers and times as the server's own sentences write them.
export function amount(value, decimals = 0) {
  if (value === null || value === undefined) return "–";
  return value.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

export function counted(number, noun) {
  return `${amount(number)} ${noun}${number === 1 ? "" : "s"}`;
}

export function hoursText(hours) {
  const minutes = Math.round(60 * hours);
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}`;
}

export function moment(stamp) {
  return new Date(stamp).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
}

// A text that begins with the name of a file stays as it is.
export function sentence(text) {
  return /^[a-z]+:? /.test(text) ? capitalised(text) : text;
}

export function withoutNoteLabel(text) {
  return text.replace(/^Note: /, "");
}

// As the server's messages name an option.
export function keywordInWords(keyword) {
  return capitalised(keyword.replaceAll("_", " "));
}

export function joined(...parts) {
  return parts.filter(Boolean).join(" · ");
}

function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
