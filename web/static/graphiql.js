import { adoptKeyFromLink, key, post, setKey } from "./session.js";

const field = document.getElementById("key");
const viewer = document.getElementById("viewer");
const container = document.getElementById("graphiql");
const root = ReactDOM.createRoot(container);
const defaultTabs = JSON.parse(container.dataset.examples).map((query) => ({ query }));

async function useKey() {
  const used = (field.value = key());
  // A new fetcher makes GraphiQL ask for the schema again, which a wrong key may have been refused.
  const fetcher = (request, options) => post(request, options?.headers);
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
