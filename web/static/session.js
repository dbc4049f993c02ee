// The visitor's API key, and requests that carry it.

const STORED = "shipgraph:key";

export const key = () => localStorage.getItem(STORED) ?? "";

export function setKey(value) {
  if (value) localStorage.setItem(STORED, value);
  else localStorage.removeItem(STORED);
}

// Takes the key out of a link like the demo's, so that it stays out of bookmarks.
export function adoptKeyFromLink() {
  const linked = new URLSearchParams(location.hash.slice(1)).get("key");
  if (!linked) return;
  setKey(linked);
  history.replaceState(null, "", location.pathname + location.search);
}

export async function post(request, ownHeaders = {}) {
  const headers = new Headers({ "Content-Type": "application/json" });
  if (key()) headers.set("Authorization", `Bearer ${encodeURIComponent(key())}`);
  for (const [name, value] of Object.entries(ownHeaders)) headers.set(name, value);
  const response = await fetch("graphql", { method: "POST", headers, body: JSON.stringify(request) });
  return response.json();
}

// Runs subscriptions on one socket, and gives a function that ends them.
export function subscribe(requests, { onReply, onOpen, onClose }) {
  const socket = new WebSocket(new URL("graphql", location.href.replace(/^http/, "ws")), "graphql-transport-ws");
  const send = (message) => socket.send(JSON.stringify(message));
  socket.onopen = () => send({ type: "connection_init", payload: key() ? { Authorization: `Bearer ${key()}` } : {} });
  socket.onclose = onClose;
  socket.onmessage = ({ data }) => {
    const { type, payload } = JSON.parse(data);
    if (type === "connection_ack") {
      requests.forEach((request, id) => send({ type: "subscribe", id: String(id), payload: request }));
      onOpen?.();
    } else if (type === "next") {
      onReply(payload);
    } else if (type === "error") {
      onReply({ errors: payload });
      socket.close();
    }
  };
  return () => {
    socket.onclose = null;
    socket.close();
  };
}
