"""The JSON Schema of the study file, for editors. It is drawn from the schema that reads studies."""

import json
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from escompte.study import values
from escompte.study.schema import StudyFile
from escompte.study.schema.tables import CurveFile

_AS_TEXT = r"^\s*[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?\s*{sign}\s*$"
_LATER = "$ref, once defined"  # Pydantic refuses a reference that it did not define.
_SHAPES = ("string", "number", "boolean", "object", "array")


def json_schema() -> dict[str, Any]:
    """It accepts every sound study. Rules between keys, and what is in tables, are for `escompte check`."""
    schema, table = (kind.model_json_schema(schema_generator=_AsWritten) for kind in (StudyFile, CurveFile))
    # What a key that takes a table may also take is its reader's business: only a located file is spelt out.
    schema["$defs"]["TableOrValue"] = {"if": {"type": "object", "required": ["file"]}, "then": table}
    schema = {"$schema": GenerateJsonSchema.schema_dialect, **schema, "title": "An Escompte study, format 1"}
    linked: dict[str, Any] = json.loads(json.dumps(schema).replace(f'"{_LATER}"', '"$ref"'))
    return linked


class _AsWritten(GenerateJsonSchema):
    """Pydantic describes a value once it is parsed; an editor sees it as it is written."""

    def any_schema(self, schema: Any) -> JsonSchemaValue:
        return {_LATER: "#/$defs/TableOrValue"}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        parse, parsed = schema["function"]["function"], super().function_before_schema(schema)
        if isinstance(parse, values.Number):
            bounds = {"exclusiveMinimum" if parse.above_low else "minimum": parse.low, "maximum": parse.high}
            number: JsonSchemaValue = {"type": "integer" if parse.whole else "number"}
            number |= {name: bound for name, bound in bounds.items() if abs(bound) < values.LARGEST}
            return {"anyOf": [number, {"type": "string", "pattern": _AS_TEXT.format(sign="%?" * parse.rate)}]}
        if parse is values.words:
            return {"type": ["string", "number"]}
        if parse is values.iso_date or hasattr(parse, "__self__"):  # The latter checks a whole section.
            return parsed
        # A shorthand, such as a name for a set of parameters, is of another shape than the value that it stands for.
        shapes = self._shapes(parsed)
        return {"anyOf": [parsed, {"type": [shape for shape in _SHAPES if shape not in shapes - {"string"}]}]}

    def model_schema(self, schema: Any) -> JsonSchemaValue:
        return super().model_schema(schema) | {"type": ["object", "null"]}

    def model_field_schema(self, schema: Any) -> JsonSchemaValue:
        """A key with no value is as good as absent."""
        field = super().model_field_schema(schema)
        notes: JsonSchemaValue = {key: field.pop(key) for key in ("default", "description") if key in field}
        choices = [choice for choice in field.get("anyOf", [field]) if choice != {"type": "null"}]
        if len(choices) == 1 and ("$ref" in choices[0] or _LATER in choices[0]):
            return choices[0] | notes
        if schema["schema"]["type"] != "default":
            return field | notes
        if len(choices) == 1 and choices[0].get("type") in ("object", "array"):
            return choices[0] | {"type": [choices[0]["type"], "null"]} | notes
        return {"anyOf": [*choices, {"type": "null"}]} | notes

    def dict_schema(self, schema: Any) -> JsonSchemaValue:
        """Keys are text in JSON, whatever they stand for."""
        return {key: value for key, value in super().dict_schema(schema).items() if key != "propertyNames"}

    def encode_default(self, dft: Any) -> Any:
        """A section's defaults stand beside its own keys."""
        return {} if isinstance(dft, BaseModel) else super().encode_default(dft)

    def _shapes(self, parsed: JsonSchemaValue) -> set[str]:
        choices = parsed.get("anyOf", [parsed])
        return {"object" if "$ref" in choice else str(choice.get("type")) for choice in choices}
