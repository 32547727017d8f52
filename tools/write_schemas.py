"""Write the JSON Schemas in workflow/schemas/ from the classes that read the files."""

import yaml

from poissonness.common.files import PROJECT
from poissonness.studies.runner.settings import Settings
from poissonness.studies.schema import study_schema


def schemas():
    """Each file with its text."""
    for name, schema in {"config": Settings.model_json_schema(), "study": study_schema()}.items():
        text = yaml.safe_dump(schema, sort_keys=False, default_flow_style=None, width=100)
        path = PROJECT / "workflow" / "schemas" / f"{name}.schema.yaml"
        yield path, f"# Written by tools/write_schemas.py. Do not edit.\n{text}"


if __name__ == "__main__":
    for path, text in schemas():
        path.write_text(text, encoding="utf-8")
