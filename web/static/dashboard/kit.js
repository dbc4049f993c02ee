// What every part of the dashboard uses. React writes all text as text.
import { post, subscribe } from "../session.js";

export const html = htm.bind(React.createElement);
export const { useEffect, useRef, useState } = React;

const REFRESH_MS = 30_000; // counts of crashes change without any event
const SETTLE_MS = 400;
const RECONNECT_MS = 3000;
const EVENTS = ["revisionAdded { id }", "signatureAppeared { id }", "feedbackAdded { id }"];

export const number = (value, digits = 0) =>
  value == null ? "–" : value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });

export const moment = (iso) => `${iso.slice(0, 10)} ${iso.slice(11, 16)} UTC`;

async function ask(query, variables) {
  const reply = await post({ query, variables }).catch(() => ({ errors: [{ message: "The server cannot be reached." }] }));
  if (reply.errors) throw Object.assign(new Error(reply.errors[0].message), { code: reply.errors[0].extensions?.code });
  return reply.data;
}

// Keeps showing the last answer while it asks again, which it does whenever `tick` changes.
export function useQuery(query, variables, tick) {
  const [state, setState] = useState({});
  useEffect(() => {
    let isCurrent = true;
    ask(query, variables).then(
      (data) => isCurrent && setState({ data }),
      (error) => isCurrent && setState((last) => ({ data: error.code === "UNAUTHENTICATED" ? null : last.data, error })),
    );
    return () => (isCurrent = false);
  }, [query, JSON.stringify(variables), tick]);
  return state;
}

export function useMutation(onDone) {
  const [state, setState] = useState({});
  async function run(query, variables) {
    setState({ isBusy: true });
    const error = await ask(query, variables).then((data) => Object.values(data)[0].errors[0], (failure) => failure);
    setState({ error });
    onDone();
    return !error;
  }
  return { ...state, run };
}

// Calls `refresh` soon after anything happens, and tells whether the socket is open.
export function useLive(isWanted, refresh) {
  const [isLive, setLive] = useState(false);
  useEffect(() => {
    if (!isWanted) return undefined;
    let end, retry, pending;
    const soon = () => (pending ??= setTimeout(() => ((pending = null), refresh()), SETTLE_MS));
    const connect = () =>
      (end = subscribe(
        EVENTS.map((field) => ({ query: `subscription { ${field} }` })),
        {
          onReply: soon,
          onOpen: () => (setLive(true), soon()),
          onClose: () => (setLive(false), soon(), (retry = setTimeout(connect, RECONNECT_MS))),
        },
      ));
    connect();
    const timer = setInterval(refresh, REFRESH_MS);
    return () => (end(), clearTimeout(retry), clearTimeout(pending), clearInterval(timer), setLive(false));
  }, [isWanted]);
  return isLive;
}

export const Problem = ({ error, retry }) =>
  error
    ? html`<p className="problem" role="alert">${error.message} ${retry && html`<button onClick=${retry}>Try again</button>`}</p>`
    : null;

export const Loading = () => html`<p className="notice" role="status">Loading…</p>`;

export const Empty = ({ children }) => html`<p className="empty">${children}</p>`;

export const Chip = ({ tone = "", children }) => html`<span className="chip ${tone}">${children}</span>`;

export const Card = ({ title, className = "", children }) =>
  html`<section className="card ${className}" aria-label=${title}><h3>${title}</h3>${children}</section>`;
