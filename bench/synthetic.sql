-- Synthetic data, the same for the same scale. Scale 1 is 500,000 crashes, 20,000 bugs and 140 rules.
-- floor(n ^ random()) picks from 1 to n - 1 by Zipf's law, as crashes fall on signatures and bugs on people.
SELECT setseed(0.5);
SET LOCAL TimeZone = 'UTC';
SET LOCAL work_mem = '256MB';

INSERT INTO products (name, in_crash_reports, in_tracker)
SELECT unnest(ARRAY['Lantern', 'Compass', 'Anchor', 'Beacon']), true, true;

-- The version with id 6 * (product - 1) + n is n.0.
INSERT INTO versions (product_id, name, base_version, sort_key, in_crash_reports, in_tracker, build_type)
SELECT p, n || '.0', n || '.0', (CAST('{sort_keys}' AS text[]))[n], true, true, 'release'
FROM generate_series(1, 4) p, generate_series(1, 6) n ORDER BY p, n;

INSERT INTO active_users (product_id, version, day, os_name, os_version, users)
SELECT product_id, name, day, 'Windows', '', 100000 + random() * 900000
FROM versions, generate_series(date '2024-02-01', '2024-03-31', '1 day') day;

INSERT INTO signatures (text)
SELECT 'lantern::' || left(md5(n::text), 8) || '::' || left(md5((-n)::text), 10 + n % 20)
FROM generate_series(1, 20000) n;

-- Sixty days, with a new version every twenty. Most users run the newest.
INSERT INTO crashes (
    uuid, date_processed, product_id, version, base_version, release_channel, build_id, signature_id,
    client_crash_date, uptime, install_age, os_family, os_name, os_version, cpu_name, cpu_info, reason, address,
    hang_id, process_type, url, user_comments, app_notes
)
SELECT
    md5(n::text)::uuid, at, product, version || '.0', version || '.0', 'release', '2024010' || version || '000000',
    signature, at - interval '1 minute', 100000 ^ random(), 10000000 ^ random(),
    (ARRAY['windows', 'mac', 'linux'])[os], (ARRAY['Windows NT', 'Mac OS X', 'Linux'])[os], '10.0.' || n % 7,
    'amd64', 'family 6 model ' || n % 90, 'EXCEPTION_ACCESS_VIOLATION_READ', '0x' || to_hex(n * 7919::bigint),
    CASE WHEN signature % 50 = 0 THEN 'hang-' || n END, CASE WHEN random() < 0.2 THEN 'content' END,
    CASE WHEN random() < 0.3 THEN 'https://example.org/' || n END,
    CASE WHEN random() < 0.03 THEN 'It closed while I was reading.' END,
    'AdapterVendorID: 0x8086, AdapterDeviceID: 0x' || n % 9000
FROM (
    SELECT
        n, timestamptz '2024-02-01' + interval '60 days' * (n / (500000.0 * {scale})) AS at,
        1 + floor(4 * random() ^ 6) AS product,
        4 + floor(3 * n / (500000.0 * {scale})) - floor(4 * random() ^ 4) AS version,
        floor(20001 ^ random())::integer AS signature, 1 + floor(3 * random() ^ 6) AS os
    FROM generate_series(0, 500000 * {scale} - 1) n
) drawn;

CREATE TEMPORARY TABLE words ON COMMIT DROP AS SELECT string_to_array(
    'the it is and a to when I my page tab not with slow crashes video after update open new window keeps very '
    'bookmarks search freezes loading memory fast love sync printing toolbar password download menu sound '
    'scrolling private history startup button screen works broken please thanks again every time since', ' '
) AS list;

CREATE FUNCTION pg_temp.sentence(most integer) RETURNS text VOLATILE LANGUAGE sql AS $$
    SELECT string_agg(list[1 + floor(cardinality(list) * random() ^ 2)], ' ') || '.'
    FROM words, generate_series(1, 4 + floor(most * random() ^ 3)::integer)
$$;

INSERT INTO feedback (
    created, product_id, happy, description, version, platform, locale, category, user_agent, source, campaign,
    email, url, channel, country, manufacturer, device, url_domain, context
)
SELECT
    date_trunc('second', timestamptz '2024-02-01' + interval '60 days' * (n / 50000.0)), 1 + floor(4 * random() ^ 6),
    random() < 0.25, pg_temp.sentence(80), 4 + floor(3 * n / 50000.0) - floor(4 * random() ^ 4) || '.0',
    (ARRAY['Windows 10', 'OS X', 'Linux'])[1 + floor(3 * random() ^ 6)],
    (ARRAY['en-US', 'de', 'fr', 'es', 'pl'])[1 + floor(5 * random() ^ 3)], '',
    'Mozilla/5.0 (Windows NT 10.0; Win64; x64) Lantern/6.0', '', '', '', '', '', '', '', '', '', jsonb_build_object()
FROM generate_series(0, 49999) n;

INSERT INTO accounts (login, real_name)
SELECT 'person' || n || '@example.org', 'Person ' || n FROM generate_series(1, 2000) n;

INSERT INTO components (product_id, name) SELECT p, 'General' FROM generate_series(1, 4) p;

INSERT INTO bugs (
    product_id, component_id, version_id, summary, status, resolution, is_open, priority, severity, platform, op_sys,
    target_milestone, url, whiteboard, crash_signature, keywords, see_also, creator_id, assignee_id, created, changed
)
SELECT
    product, product, 6 * product - n % 6, pg_temp.sentence(12), CASE WHEN is_open THEN 'NEW' ELSE 'RESOLVED' END,
    CASE WHEN NOT is_open THEN 'FIXED' END, is_open, 'P' || 1 + n % 5, 'normal', 'All', 'All', '---', '', '', '',
    ARRAY[]::text[], ARRAY[]::text[], floor(2001 ^ random()), floor(2001 ^ random()), at, at + interval '3 days'
FROM (
    SELECT n, 1 + floor(4 * random() ^ 3) AS product, random() < 0.3 AS is_open,
        date_trunc('second', timestamptz '2020-01-01' + interval '4 years' * (n / (20000.0 * {scale}))) AS at
    FROM generate_series(1, 20000 * {scale}) n
) drawn;

INSERT INTO bug_comments (bug_id, number, author_id, text, tags, created)
SELECT id, number, floor(2001 ^ random()), pg_temp.sentence(100), ARRAY[]::text[], created + number * interval '1 hour'
FROM (SELECT id, created, floor(15 ^ random())::integer AS count FROM bugs ORDER BY id) bug,
    generate_series(0, count - 1) number;

-- One bug in fifty is restricted, but none of those that PostGraphile, which would show them, is asked for.
INSERT INTO groups (name) VALUES ('bench-security');
INSERT INTO bug_groups (bug_id, group_id)
SELECT bugs.id, groups.id FROM bugs, groups WHERE groups.name = 'bench-security' AND bugs.id % 50 = 7 AND bugs.id > 200;

INSERT INTO releases (name, data_version, product, schema_version, version_name, blob)
VALUES ('Lantern-6.0', 1, 'Lantern', 6, '6.0', $${release}$$);

-- Half of the rules are Lantern's, on twenty channels at any scale. The one that wins is tried last.
INSERT INTO rules (data_version, priority, background_rate, update_type, mapping, product, channel, version, os_version)
SELECT
    1, n, 100, 'minor', 'Lantern-6.0', CASE WHEN n % 2 = 1 THEN 'Lantern' ELSE 'Compass' END,
    CASE WHEN n / 2 % 20 = 0 THEN 'release' ELSE 'channel-' || n / 2 % 20 || '*' END,
    CASE WHEN n > 1 AND n % 3 > 0 THEN '<4.' || n END, CASE WHEN n % 3 = 0 THEN 'Windows_NT 5.' || n END
FROM generate_series(1, 140 * {scale}) n;
