"""The JSON Schema of a study file, for editors. It follows from the classes that read the file."""

from pydantic import BaseModel
from pydantic.json_schema import JsonSchemaValue, models_json_schema

from poissonness.studies.cases import models_of_schemes
from poissonness.studies.processes.catalogue import SUPPLIED
from poissonness.studies.processes.model import Model
from poissonness.studies.processes.models import named_models
from poissonness.studies.sampling import schemes
from poissonness.studies.sampling.fixed_n import Fitted
from poissonness.studies.spec import PAPERS, StudyKeys


def study_schema() -> JsonSchemaValue:
    models = [*named_models().values(), *models_of_schemes().values(), *SUPPLIED.values()]
    classes: list[type[BaseModel]] = [StudyKeys, Fitted, *models, *schemes().values()]
    parts = models_json_schema([(kind, "validation") for kind in classes])[1]["$defs"]
    # The fields that hold "any model" are typed by a base class, which stands for these choices.
    parts["Model"] = parts["ArrivalModel"] = {"anyOf": [{"type": "string"}, *map(_ref, models)]}
    keys = parts.pop("StudyKeys")
    common = keys.pop("properties")
    values = {"type": "object", "additionalProperties": {"type": "array", "minItems": 1}}
    grid = {"type": "object", "required": ["vary"], "properties": {"vary": values}}
    by_name = common["cases"] | {"additionalProperties": {"anyOf": [_ref(Model), grid]}}
    of_paper = {"enum": [file.stem for file in PAPERS]}
    common["cases"] = {"anyOf": [{"type": "array", "items": {"type": "string"}}, by_name, of_paper]}
    del common["experiments"]
    experiments = {"anyOf": [_ref(scheme) for scheme in schemes().values()]}
    long = {"experiments": {"type": "object", "additionalProperties": experiments}}
    # The short form has the keys of its one experiment at the top.
    forms = [long, *(parts[scheme.__name__]["properties"] for scheme in schemes().values())]
    allowed = [{"properties": {k: v for k, v in form.items() if k != "cases"}} for form in forms]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A study file, version 1",
        "type": "object",
        "required": keys["required"],
        "properties": common,
        "anyOf": allowed,
        "unevaluatedProperties": False,
        "$defs": parts,
    }


def _ref(kind: type[BaseModel]) -> JsonSchemaValue:
    return {"$ref": f"#/$defs/{kind.__name__}"}
