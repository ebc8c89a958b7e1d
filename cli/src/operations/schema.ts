import { z } from "zod";

/** What may be written, which is wider than what comes of it. Checks that JSON Schema can't express are left to the start. */
export function jsonSchemaOf(schema: z.ZodType): z.core.JSONSchema.BaseSchema {
  return z.toJSONSchema(schema, {
    io: "input",
    target: "draft-7",
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }) {
      if (!(zodSchema instanceof z.ZodPipe && zodSchema.in instanceof z.ZodTransform)) return;
      // A section may be left empty, and a list of one may be written as its item.
      const { type, items } = jsonSchema;
      if (type === "object")
        Object.assign(jsonSchema, {
          type: jsonSchema.properties ? ["object", "null"] : ["object", "string"],
        });
      if (type === "array" && items) Object.assign(jsonSchema, { type: ["array", "string"] });
    },
  });
}
