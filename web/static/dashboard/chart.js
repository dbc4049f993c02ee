import { Empty, html, number, useEffect, useRef } from "./kit.js";

const rates = (days) => days.map((day) => day.crashesPer100Users);

export function RateChart({ chart, own, baseline }) {
  const canvas = useRef();
  const days = chart.daily.map(({ day }) => new Date(day).toLocaleDateString("en", { month: "short", day: "numeric", timeZone: "UTC" }));
  const series = [{ label: own, data: rates(chart.daily), colour: "--accent" }];
  if (chart.comparedWith) series.push({ label: `${baseline} (baseline)`, data: rates(chart.comparedWith.baseline.daily), colour: "--muted", borderDash: [5, 4] });
  const isEmpty = series.every(({ data }) => data.every((rate) => rate === null));

  useEffect(() => {
    if (isEmpty) return undefined;
    const colour = (name) => getComputedStyle(canvas.current).getPropertyValue(name);
    Object.assign(Chart.defaults, { color: colour("--muted"), borderColor: colour("--line") });
    Chart.defaults.font.family = colour("font-family");
    const drawn = new Chart(canvas.current, {
      type: "line",
      data: {
        labels: days,
        datasets: series.map((each) => ({ ...each, borderColor: colour(each.colour), backgroundColor: colour(each.colour), borderWidth: 2.5 })),
      },
      options: {
        animation: false,
        maintainAspectRatio: false,
        interaction: { mode: "index", intersect: false },
        scales: { x: { grid: { display: false }, ticks: { maxRotation: 0, maxTicksLimit: 7 } }, y: { beginAtZero: true, ticks: { maxTicksLimit: 6 } } },
        plugins: { legend: { align: "end", labels: { usePointStyle: true, boxHeight: 7 } } },
      },
    });
    return () => drawn.destroy();
  }, [JSON.stringify([days, series])]);

  if (isEmpty) return html`<${Empty}>There are no user counts for the last 14 days, so there is no rate to draw.<//>`;
  const spoken = series.map(({ label, data }) => `${label}: ${data.map((rate) => number(rate, 2)).join(", ")}`).join(". ");
  return html`<div className="chart"><canvas ref=${canvas} role="img" aria-label="From ${days[0]} to ${days.at(-1)}. ${spoken}" /></div>`;
}
