"""A tracker with one product and a few accounts, used through Bugzilla's URLs."""

from tests.support.rows import PRODUCT

ADMIN, ANA, BEN = "admin@example.org", "ana@example.org", "ben@example.org"
PLACE = {"product": PRODUCT, "component": "Wick", "version": "2.0"}
UPLOAD = {"data": "bG9n", "file_name": "run.log", "summary": "The log", "content_type": "text/plain"}


class Client:
    """Gives the body of each answer, which must be a success."""

    def __init__(self, caller):
        self.caller = caller

    def send(self, method, path, body=None, **query):
        response = self.caller.request(method, f"/rest/{path}", json=body, params=query or None)
        assert response.status_code in (200, 201), response.text
        return response.json()

    def code(self, method, path, body=None, **query):
        """The status and the code of a refusal."""
        response = self.caller.request(method, f"/rest/{path}", json=body, params=query or None)
        assert response.json()["error"] is True, response.text
        return response.status_code, response.json()["code"]

    def get(self, path, **query):
        return self.send("GET", path, **query)

    def file(self, summary="It flickers", **fields):
        return self.send("POST", "bug", {**PLACE, "summary": summary, **fields})["id"]

    def fields(self, bug, *names):
        [found] = self.get(f"bug/{bug}", include_fields=",".join(names))["bugs"]
        return [found[name] for name in names]

    def edit(self, bug, **fields):
        """What changed, as pairs of the old and the new."""
        [done] = self.send("PUT", f"bug/{bug}", fields)["bugs"]
        return {name: (change["removed"], change["added"]) for name, change in done["changes"].items()}

    def attach(self, bug, **fields):
        return self.send("POST", f"bug/{bug}/attachment", UPLOAD | fields)["ids"][0]

    def comments(self, bug):
        return [each["text"] for each in self.get(f"bug/{bug}/comment")["bugs"][str(bug)]["comments"]]

    def history(self, bug):
        entries = self.get(f"bug/{bug}/history")["bugs"][0]["history"]
        return [[tuple(change.values()) for change in entry["changes"]] for entry in entries]

    def find(self, query):
        return [bug["id"] for bug in self.get(f"bug?include_fields=id&{query}")["bugs"]]


class Tracker:
    """Ana is in the group `security`, and Ben in none."""

    def __init__(self, site):
        self.site, self.visitor = site, Client(site.anonymous)
        self.admin, self.ana, self.ben = map(
            Client, (site.user(ADMIN, "admin"), site.user(ANA), site.user(BEN))
        )
        self.add_product(PRODUCT)
        self.admin.send(
            "POST", "group", {"name": "security", "description": "Keeps secrets", "is_active": True}
        )
        self.admin.send("PUT", f"user/{ANA}", {"groups": {"add": ["security"]}})

    def add_product(self, name, **defaults):
        self.admin.send("POST", "product", {"name": name, "description": "A lamp", "version": "2.0"})
        component = {"product": name, "name": "Wick", "description": "It burns", "default_assignee": ADMIN}
        self.admin.send("POST", "component", component | defaults)
