import { adoptKeyFromLink, key, setKey } from "../session.js";
import { Empty, Loading, Problem, html, useEffect, useLive, useQuery, useState } from "./kit.js";
import { Rollout } from "./rollout.js";

const VIEWER = "{ viewer { login roles } }";
const RULES = "{ rules(first: 1000) { nodes { id productName channel backgroundRate mapping release { versionName } } } }";

const chosenRule = () => new URLSearchParams(location.hash.slice(1)).get("rule");

function App() {
  const [tick, setTick] = useState(0);
  const [ruleId, setRuleId] = useState(chosenRule);
  const refresh = () => setTick((last) => last + 1);
  const { data, error } = useQuery(VIEWER, {}, tick);
  const viewer = data?.viewer;
  const isLive = useLive(viewer?.login, refresh);
  const signIn = (value) => (setKey(value), refresh());
  useEffect(() => {
    const follow = () => (adoptKeyFromLink(), setRuleId(chosenRule()), refresh());
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);

  let content = html`<${Loading} />`;
  if (viewer) content = html`<${Rollouts} ...${{ viewer, ruleId, tick, refresh }} />`;
  else if (data || error?.code === "UNAUTHENTICATED") content = html`<${SignIn} error=${key() && error} onKey=${signIn} />`;
  else if (error) content = html`<main><${Problem} error=${error} retry=${refresh} /></main>`;
  return html`<${React.Fragment}>
    <header>
      <h1><img src="static/icon.svg" alt="" />shipgraph</h1>
      ${viewer && html`<span role="status" className=${isLive ? "live" : "live off"}>${isLive ? "Live" : "Connecting…"}</span>`}
      <a href="graphql">GraphiQL</a>
      ${viewer && html`<button onClick=${() => signIn("")}>Sign out ${viewer.login}</button>`}
    </header>
    ${content}
  <//>`;
}

function SignIn({ error, onKey }) {
  const submit = (event) => (event.preventDefault(), onKey(event.target.elements.key.value.trim()));
  return html`<main>
    <form className="card sign-in" onSubmit=${submit}>
      <h2>Sign in</h2>
      <p>Rollouts are for those who have an account. <code>shipgraph user add LOGIN</code> prints a key.</p>
      <label>API key <input name="key" type="password" required autoFocus autoComplete="off" /></label>
      <${Problem} error=${error} />
      <button className="primary">Sign in</button>
    </form>
  </main>`;
}

function Rollouts({ viewer, ruleId, tick, refresh }) {
  const { data, error } = useQuery(RULES, {}, tick);
  const [firstShown, setFirstShown] = useState();
  if (!data) return html`<main>${error ? html`<${Problem} error=${error} retry=${refresh} />` : html`<${Loading} />`}</main>`;
  const rules = data.rules.nodes.filter((rule) => rule.release?.versionName);
  if (!rules.length) {
    return html`<main><${Empty}>No rule serves a release yet. Import some, or try <code>shipgraph serve --demo</code>.<//></main>`;
  }
  // The first choice is remembered, so that the page stays put when that rollout is halted.
  const staged = rules.find((rule) => rule.backgroundRate % 100) ?? rules[0];
  if (!firstShown) setFirstShown(staged.id);
  const shownId = ruleId ?? firstShown ?? staged.id;
  const products = Map.groupBy(rules, (rule) => rule.productName ?? "Every product");
  return html`<div className="layout">
    <nav aria-label="Rollouts">
      ${[...products].map(
        ([name, own]) => html`<details key=${name} open=${own.some((rule) => rule.id === shownId)}>
          <summary>${name}</summary>
          ${own.map(
            (rule) => html`<a key=${rule.id} href="#rule=${rule.id}" aria-current=${rule.id === shownId ? "page" : null}>
              <b>${rule.channel ?? "every channel"}</b>
              <span>${rule.release.versionName} · ${rule.backgroundRate}%</span>
              <progress max="100" value=${rule.backgroundRate} aria-hidden="true" />
            </a>`,
          )}
        </details>`,
      )}
    </nav>
    <main><${Rollout} key=${shownId} id=${shownId} ...${{ viewer, tick, refresh }} /></main>
  </div>`;
}

adoptKeyFromLink();
ReactDOM.createRoot(document.getElementById("app")).render(html`<${App} />`);
