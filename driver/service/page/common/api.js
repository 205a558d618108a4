// Calls to /v1. They ask for the token when the server wants one, and notice when it is gone.
import { askText } from "./dialogs.js";
import { recall, remember } from "./memory.js";
import { sentence } from "./words.js";

const RETRY_MILLISECONDS = 1500;
const offline = document.getElementById("offline");
let asking = null;

// It has the event "back".
export const connection = new EventTarget();

export class Refusal extends Error {
  constructor(status, text) {
    super(sentence(text));
    this.status = status;
  }
}

export const get = async (path, options) => (await call("GET", path, options)).json();
export const post = async (path, body, options) => (await call("POST", path, { body, ...options })).json();
export const patch = async (path, body) => (await call("PATCH", path, { body })).json();
export const remove = (path) => call("DELETE", path);

export async function getFile(path, name) {
  return new File([await (await call("GET", path)).blob()], name);
}

export async function download(path, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await getFile(path, name));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

async function call(method, path, { body, signal } = {}) {
  const token = recall("token");
  const isJson = body !== undefined && !(body instanceof FormData);
  const headers = new Headers(isJson ? { "Content-Type": "application/json" } : {});
  if (token) headers.set("Authorization", `Bearer ${token}`);
  const reply = await reach(`v1/${path}`, { method, headers, signal, body: isJson ? JSON.stringify(body) : body });
  if (reply.status === 401) {
    if (token === recall("token")) await askForToken(Boolean(token));
    return call(method, path, { body, signal });
  }
  if (reply.ok) return reply;
  const failure = await reply.json().catch(() => ({ error: `the server answered with status ${reply.status}` }));
  throw new Refusal(reply.status, failure.error);
}

async function reach(url, request) {
  try {
    return await fetch(url, request);
  } catch (error) {
    if (error.name === "AbortError") throw error;
    if (offline.hidden) awaitReturn();
    throw new Refusal(0, "the server does not answer");
  }
}

async function awaitReturn() {
  offline.hidden = false;
  do await pause(RETRY_MILLISECONDS);
  while (!(await isAnswering()));
  offline.hidden = true;
  connection.dispatchEvent(new Event("back"));
}

async function isAnswering() {
  const reply = await fetch("health").catch(() => null);
  return reply?.ok === true;
}

async function askForToken(wasWrong) {
  asking ??= askText({
    title: wasWrong ? "That token is wrong" : "This server needs its token",
    label: "Token",
    hint: "Whoever started the server has it. This browser keeps it.",
    input: { type: "password", autocomplete: "current-password", pattern: "[ -~]+" },
    action: "Go on",
    kind: "token",
  });
  const token = await asking;
  asking = null;
  if (token === null) throw new Refusal(401, "this server needs its token");
  remember("token", token);
}
