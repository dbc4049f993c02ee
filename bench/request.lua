-- Sends the body in BENCH_BODY, if there is one, and prints the run's figures as JSON.
local body = os.getenv("BENCH_BODY")
if body ~= "" then
  wrk.method, wrk.body = "POST", body
end

function done(run, latency)
  local errors = run.errors
  print(string.format(
    '{"requests": %d, "microseconds": %d, "bytes": %d, "failures": %d, "p50": %d, "p99": %d}',
    run.requests, run.duration, run.bytes,
    errors.connect + errors.read + errors.write + errors.status + errors.timeout,
    latency:percentile(50), latency:percentile(99)
  ))
end
