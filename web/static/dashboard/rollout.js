// One rule's rollout: how its release is doing, and what can be done about it.
import { Changes, Guards, Halt } from "./actions.js";
import { RateChart } from "./chart.js";
import { Card, Chip, Empty, Loading, Problem, html, moment, number, useQuery } from "./kit.js";

const RULE = `query ($id: ID!) { rule(id: $id) {
  id productName channel backgroundRate release { name versionName } fallbackRelease { name versionName }
  pendingChange { ...Change type when isHeld telemetryUptake scheduledBy rule { mapping backgroundRate } }
  guards {
    id state baseline maxCrashRatio days change { ...Change } failure { message }
    evidence { tripped crashes crashRatio crashRatioLow baselineName }
  }
} shutoffs { nodes { productName channel } } }
fragment Change on ScheduledChange {
  id dataVersion signoffs { username role } requiredSignoffs { role missing } failure { message }
}`;

const HEALTH = `query ($release: String!, $baseline: String!, $compare: Boolean!) { release(name: $release) {
  chart: health(days: 14) {
    daily { day crashesPer100Users }
    comparedWith(baseline: $baseline) @include(if: $compare) { baseline { daily { crashesPer100Users } } }
  }
  health {
    crashCount crashesPer100Users happyCount sadCount
    comparedWith(baseline: $baseline) @include(if: $compare) {
      verdict daysCompared crashRatio crashRatioLow crashRatioHigh happyShareChange
      baseline { crashCount crashesPer100Users } suspects { signature { text } }
    }
    topCrashers(first: 6) { count share isNew signature { text bugs { id summary status } } }
    feedback(first: 5) { nodes { id happy description created platform } }
  }
} }`;

export function Rollout({ id, viewer, tick, refresh }) {
  const { data, error } = useQuery(RULE, { id }, tick);
  if (!data) return error ? html`<${Problem} error=${error} retry=${refresh} />` : html`<${Loading} />`;
  const { rule } = data;
  if (!rule?.release?.versionName) return html`<${Empty}>This rule is gone, or serves no application.<//>`;
  const isShutOff = data.shutoffs.nodes.some((each) => each.productName === rule.productName && each.channel === rule.channel);
  const others = rule.fallbackRelease ? `get ${rule.fallbackRelease.versionName ?? rule.fallbackRelease.name}` : "get no update";
  const shared = { rule, viewer, refresh };
  return html`<${React.Fragment}>
    <${Problem} error=${error} retry=${refresh} />
    <div className="title">
      <div>
        <h2>
          ${rule.productName} ${rule.release.versionName} on ${rule.channel ?? "every channel"}
          ${rule.backgroundRate === 0 && html`<${Chip} tone="bad">Halted<//>`}
          ${isShutOff && html`<${Chip} tone="bad">Shut off<//>`}
        </h2>
        <p>${rule.backgroundRate}% of clients get ${rule.release.name}${rule.backgroundRate < 100 && `; the rest ${others}`}.</p>
      </div>
      ${rule.backgroundRate > 0 && html`<${Halt} ...${shared} />`}
    </div>
    <${Health} ...${{ rule, tick, refresh }}><${Guards} ...${shared} /><${Changes} ...${shared} /><//>
  <//>`;
}

function Health({ rule, tick, refresh, children }) {
  const [own, baseline] = [rule.release.versionName, rule.fallbackRelease?.versionName];
  const { data, error } = useQuery(HEALTH, { release: rule.release.name, baseline: baseline ?? "", compare: !!baseline }, tick);
  const { health, chart } = data?.release ?? {};
  const waiting = error ? html`<${Problem} error=${error} retry=${refresh} />` : html`<${Loading} />`;
  return html`<div className="grid">
    ${health && html`<${Summary} ...${{ health, own, baseline }} />`}
    <${Card} title="Crashes a day for each 100 users">
      ${chart ? html`<${RateChart} ...${{ chart, own, baseline }} />` : waiting}
    <//>
    <div className="stack">${children}</div>
    ${health && html`<${Crashers} health=${health} />`}
    ${health && html`<${Feedback} nodes=${health.feedback.nodes} />`}
  </div>`;
}

function verdictOf(compared, own, baseline) {
  if (!compared) return ["", "The rule has no fallback, so there is nothing to compare with."];
  const { crashRatio, crashRatioLow, crashRatioHigh, daysCompared } = compared;
  const range = crashRatioHigh ? `${number(crashRatioLow, 1)} to ${number(crashRatioHigh, 1)}` : `at least ${number(crashRatioLow, 1)}`;
  const detail = `98% interval: ${range}, over ${daysCompared} ${daysCompared === 1 ? "day" : "days"}.`;
  const times = crashRatio == null ? "more often than" : `${number(crashRatio, 1)} times as often as`;
  return {
    NO_USER_COUNTS: ["", `No day has user counts for both ${own} and ${baseline}, so their rates cannot be compared.`],
    TOO_FEW_CRASHES: ["", "There are too few crashes to tell."],
    WORSE: ["bad", `${own} crashes ${times} ${baseline}.`, detail],
    BETTER: ["good", `${own} crashes ${times} ${baseline}.`, detail],
    UNCLEAR: ["", `No difference from ${baseline} is shown.`, detail],
  }[compared.verdict];
}

function Summary({ health, own, baseline }) {
  const compared = health.comparedWith;
  const [tone, headline, detail] = verdictOf(compared, own, baseline);
  const responses = health.happyCount + health.sadCount;
  const change = compared?.happyShareChange;
  const tiles = [
    ["Crashes for each 100 users", number(health.crashesPer100Users, 2), compared && `${number(compared.baseline.crashesPer100Users, 2)} in version ${baseline}`],
    ["Crashes in 7 days", number(health.crashCount), compared && `${number(compared.baseline.crashCount)} in version ${baseline}`],
    [
      "Happy feedback",
      responses ? `${number((100 * health.happyCount) / responses)}%` : "–",
      change == null ? `${responses} responses` : `${number(Math.abs(100 * change))} points ${change < 0 ? "below" : "above"} ${baseline}`,
    ],
  ];
  return html`<section className="summary" aria-label="Summary">
    <p className="verdict ${tone}"><b>${headline}</b><span>${detail}</span></p>
    ${tiles.map(([name, value, note]) => html`<p className="tile" key=${name}><span>${name}</span><b>${value}</b><span>${note}</span></p>`)}
  </section>`;
}

function Crashers({ health }) {
  const suspects = new Set(health.comparedWith?.suspects.map((each) => each.signature.text));
  const row = ({ count, share, isNew, signature: { text, bugs } }) => html`<tr key=${text}>
    <td>
      <code>${text}</code>
      ${isNew ? html`<${Chip} tone="bad">New<//>` : suspects.has(text) && html`<${Chip} tone="warn">Rising<//>`}
      ${bugs.slice(0, 3).map((bug) => html`<small key=${bug.id}>Bug ${bug.id} · ${bug.status} · ${bug.summary}</small>`)}
      ${bugs.length > 3 && html`<small>and ${bugs.length - 3} more bugs</small>`}
      ${!bugs.length && html`<small>No bug yet</small>`}
    </td>
    <td>${number(count)}</td>
    <td>${number(100 * share)}%</td>
  </tr>`;
  return html`<${Card} title="Top crashers">
    ${health.topCrashers.length
      ? html`<table>
          <thead><tr><th>Signature</th><th>Crashes</th><th>Share</th></tr></thead>
          <tbody>${health.topCrashers.map(row)}</tbody>
        </table>`
      : html`<${Empty}>No crash in the last 7 days.<//>`}
  <//>`;
}

function Feedback({ nodes }) {
  const item = ({ id, happy, description, created, platform }) => html`<li key=${id}>
    <span className="said">${description}</span>
    <small><${Chip} tone=${happy ? "good" : "bad"}>${happy ? "Happy" : "Sad"}<//> ${[platform, moment(created)].filter(Boolean).join(" · ")}</small>
  </li>`;
  return html`<${Card} title="Recent feedback">
    ${nodes.length ? html`<ul>${nodes.map(item)}</ul>` : html`<${Empty}>No feedback in the last 7 days.<//>`}
  <//>`;
}
