// What this browser keeps between visits. Where it may keep nothing, that lasts until the tab is closed.
const PREFIX = "islands.1.";
const unstored = new Map();

export function recall(key) {
  try {
    return unstored.get(key) ?? JSON.parse(localStorage.getItem(PREFIX + key));
  } catch {
    return null;
  }
}

export function remember(key, value) {
  try {
    localStorage.setItem(PREFIX + key, JSON.stringify(value));
  } catch {
    unstored.set(key, value);
  }
}
