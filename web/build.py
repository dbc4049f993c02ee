"""Copy the pages' third-party files out of their npm packages: `python -m web.build`."""

import base64
import hashlib
import shutil
import subprocess
import sys

from web.vendor import ASSETS, FOLDER, HERE


def integrity(content: bytes) -> str:
    return f"sha384-{base64.b64encode(hashlib.sha384(content).digest()).decode()}"


def build() -> str | None:
    """Fill the vendor folder, or say why that cannot be done."""
    if all(asset.file.exists() for asset in ASSETS):
        return None
    if not (npm := shutil.which("npm")):
        return "Node is not installed"
    if subprocess.run([npm, "ci", "--loglevel=error"], cwd=HERE, stdout=subprocess.DEVNULL).returncode:
        return "`npm ci` failed"
    FOLDER.mkdir(parents=True, exist_ok=True)
    for asset in ASSETS:
        package = HERE / "node_modules" / asset.package
        content = (package / asset.path).read_bytes()
        if integrity(content) != asset.integrity:
            raise SystemExit(
                f"{asset.package}/{asset.path} is {integrity(content)}, unlike in web/assets.json."
            )
        for licence in package.glob("LICENSE*"):
            shutil.copyfile(licence, FOLDER / f"{asset.package}.{licence.name}")
        asset.file.write_bytes(content)
    return None


if __name__ == "__main__" and (obstacle := build()):
    print(f"{obstacle}, so the pages will load their scripts from a CDN.", file=sys.stderr)
