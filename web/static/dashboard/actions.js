// What a person can do to a rollout.
import { Card, Chip, Empty, Problem, html, moment, number, useMutation, useRef } from "./kit.js";

const ERRORS = "{ errors { code message } }";
const HALT = `mutation ($id: ID!) { rolloutHalt(ruleId: $id) ${ERRORS} }`;
const SHUT_OFF = `mutation ($product: String!, $channel: String!) { shutoffCreate(input: {product: $product, channel: $channel}) ${ERRORS} }`;
const GUARD = `mutation ($id: ID!, $ratio: Float) { rolloutGuardCreate(ruleId: $id, input: {maxCrashRatio: $ratio}) ${ERRORS} }`;
const CANCEL = `mutation ($id: ID!) { rolloutGuardCancel(id: $id) ${ERRORS} }`;
const RELEASE = `mutation ($id: ID!) { scheduledChangeRelease(id: $id) ${ERRORS} }`;
const SIGN = `mutation ($id: ID!, $role: String!, $seen: Int) { signoffCreate(changeId: $id, role: $role, dataVersion: $seen) ${ERRORS} }`;

const STATES = { PENDING_SIGNOFF: ["warn", "Needs signoff"], WATCHING: ["good", "Watching"], TRIPPED: ["bad", "Tripped"] };

export function Halt({ rule, refresh }) {
  const dialog = useRef();
  const { run, error, isBusy } = useMutation(refresh);
  const close = () => dialog.current?.close();
  const attempt = async (query, variables) => (await run(query, variables)) && close();
  const canOnlyShutOff = error?.code === "SIGNOFF_REQUIRED" && rule.productName && rule.channel;
  return html`<div>
    <button className="danger" onClick=${() => dialog.current.showModal()}>Halt rollout</button>
    <dialog ref=${dialog} aria-labelledby="halt-title">
      <h2 id="halt-title">Halt ${rule.release.name}?</h2>
      <p>The rule's rate goes to 0, and any pending ramp-up is held. People who ask for updates themselves still get it.</p>
      <${Problem} error=${error} />
      <div className="buttons">
        <button onClick=${close}>Keep rolling out</button>
        ${canOnlyShutOff
          ? html`<button className="danger" onClick=${() => attempt(SHUT_OFF, { product: rule.productName, channel: rule.channel })}>
              Shut off all updates on ${rule.channel}
            </button>`
          : html`<button className="danger" disabled=${isBusy} onClick=${() => attempt(HALT, { id: rule.id })}>Halt now</button>`}
      </div>
    </dialog>
  </div>`;
}

function Signoffs({ change, viewer, run }) {
  const missing = change.requiredSignoffs.filter((need) => need.missing);
  const hasSigned = change.signoffs.some((each) => each.username === viewer.login);
  const role = !hasSigned && missing.find((need) => viewer.roles.includes(need.role))?.role;
  return html`<${React.Fragment}>
    ${change.signoffs.length > 0 && html`<small>Signed by ${change.signoffs.map((each) => `${each.username} (${each.role})`).join(", ")}</small>`}
    ${missing.length > 0 && html`<small>Needs ${missing.map((need) => `${need.missing} of ${need.role}`).join(", ")}</small>`}
    ${role && html`<button className="primary" onClick=${() => run(SIGN, { id: change.id, role, seen: change.dataVersion })}>Sign off as ${role}</button>`}
  <//>`;
}

export function Guards({ rule, viewer, refresh }) {
  const { run, error, isBusy } = useMutation(refresh);
  const shown = rule.guards.filter((guard) => guard.state in STATES).slice(-3);
  const isGuarded = shown.some((guard) => guard.state !== "TRIPPED");
  const add = (event) => (event.preventDefault(), run(GUARD, { id: rule.id, ratio: event.target.elements.ratio.valueAsNumber }));
  const item = ({ id, state, evidence, maxCrashRatio, baseline, days, change, failure }) => html`<li key=${id}>
    <span><${Chip} tone=${STATES[state][0]}>${STATES[state][1]}<//> Limit: ${maxCrashRatio} times ${baseline ?? "the fallback"}, over ${days} days</span>
    ${evidence
      ? html`<small>Halted ${moment(evidence.tripped)}: ${number(evidence.crashes)} crashes showed at least ${number(evidence.crashRatioLow, 1)} times the rate of ${evidence.baselineName}.</small>`
      : html`<${React.Fragment}>
          ${failure && html`<small>${failure.message}</small>`}
          ${change && html`<${Signoffs} ...${{ change, viewer, run }} />`}
          <button onClick=${() => run(CANCEL, { id })}>Cancel guard</button>
        <//>`}
  </li>`;
  return html`<${Card} title="Guard">
    <ul aria-live="polite">${shown.map(item)}</ul>
    ${!isGuarded && rule.backgroundRate > 0 &&
    html`<form onSubmit=${add}>
      <label>Halt by itself above <input name="ratio" type="number" min="1" max="1000" step="0.1" defaultValue="1.5" required /> times the fallback's crash rate.</label>
      <button className="primary" disabled=${isBusy}>Add guard</button>
    </form>`}
    ${!shown.length && rule.backgroundRate === 0 && html`<${Empty}>Nothing is rolling out.<//>`}
    <${Problem} error=${error} />
  <//>`;
}

export function Changes({ rule, viewer, refresh }) {
  const { run, error } = useMutation(refresh);
  const change = rule.pendingChange;
  if (!change) return html`<${Card} title="Pending change"><${Empty}>Nothing is scheduled for this rule.<//><//>`;
  const what = change.type === "DELETE" ? "Delete the rule" : `Serve ${change.rule.mapping ?? "nothing"} to ${change.rule.backgroundRate}%`;
  return html`<${Card} title="Pending change">
    <ul><li>
      <span>${change.isHeld && html`<${Chip} tone="warn">Held<//>`} ${what}</span>
      <small>${change.when ? `From ${moment(change.when)}` : `At ${number(change.telemetryUptake)} users`}, by ${change.scheduledBy}</small>
      ${change.failure && html`<small>${change.failure.message}</small>`}
      <${Signoffs} ...${{ change, viewer, run }} />
      ${change.isHeld && html`<button onClick=${() => run(RELEASE, { id: change.id })}>Release the hold</button>`}
    </li></ul>
    <${Problem} error=${error} />
  <//>`;
}
