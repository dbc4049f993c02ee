import { adoptKeyFromLink, key, post, setKey, subscribe } from "./session.js";

const field = document.getElementById("key");
const viewer = document.getElementById("viewer");
const container = document.getElementById("graphiql");
const root = ReactDOM.createRoot(container);
const defaultTabs = JSON.parse(container.dataset.examples).map((query) => ({ query }));

function isSubscription({ operationName }, options) {
  const operations = options?.documentAST?.definitions.filter((each) => each.operation) ?? [];
  const chosen = operations.find((each) => each.name?.value === operationName) ?? operations[0];
  return operationName !== "IntrospectionQuery" && chosen?.operation === "subscription";
}

const observed = (request) => ({
  subscribe: (observer) => ({
    unsubscribe: subscribe([request], { onReply: (reply) => observer.next(reply), onClose: () => observer.complete() }),
  }),
});

async function useKey() {
  const used = (field.value = key());
  // A new fetcher makes GraphiQL ask for the schema again, which a wrong key may have been refused.
  const fetcher = (request, options) =>
    isSubscription(request, options) ? observed(request) : post(request, options?.headers);
  root.render(React.createElement(GraphiQL, { fetcher, defaultTabs, defaultEditorToolsVisibility: false }));

  const { data, errors } = await post({ query: "{ viewer { login } }" });
  if (used !== key()) return;
  viewer.textContent = errors?.[0].message ?? (data.viewer ? `Signed in as ${data.viewer.login}` : "Signed out");
}

function followLink() {
  adoptKeyFromLink();
  useKey();
}

field.addEventListener("input", () => {
  setKey(field.value.trim());
  useKey();
});
addEventListener("hashchange", followLink);
followLink();
