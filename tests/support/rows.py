"""Synthetic rows to import, each with the least that it needs."""

PRODUCT = "Lantern"


def crash(number, **fields):
    usual = {
        "date_processed": "2024-03-10T12:00:00Z",
        "product": PRODUCT,
        "version": "2.0",
        "signature": "Boom",
    }
    return {"uuid": f"crash-{number}", **usual, **fields}


def feedback(description="Fine", **fields):
    usual = {"happy": True, "product": PRODUCT, "version": "2.0", "created": "2024-03-10T12:00:00"}
    return {"description": description, **usual, **fields}


def bug(number, **fields):
    usual = {"product": PRODUCT, "component": "General", "creation_time": "2024-03-01T00:00:00Z"}
    return {"id": number, "summary": f"Bug {number}", **usual, **fields}


def version(name, **fields):
    return {"product": PRODUCT, "version": name, **fields}


def build(version, build_id, build_type="release", **fields):
    usual = {"product": PRODUCT, "platform": "linux"}
    return {"version": version, "build_id": build_id, "build_type": build_type, **usual, **fields}


def users(day, count, version="2.0", platform="Linux"):
    named = {"product_name": PRODUCT, "product_version": version, "product_os_platform": platform}
    return {"date": day, "adu_count": count, **named}


def rule(number, **fields):
    usual = {"priority": 10, "backgroundRate": 100, "product": PRODUCT, "channel": "release"}
    return {"rule_id": number, **usual, **fields}


def release(version="2.0", **blob):
    name = f"{PRODUCT}-{version}"
    usual = {"schema_version": 6, "hashFunction": "sha512", "appVersion": version, "displayVersion": version}
    return {"name": name, "product": PRODUCT, "blob": {"name": name, **usual, **blob}}
