import type { MethodDefinition } from "@grpc/proto-loader";

export const CAUSE_KEY = "wlancore-cause";
export const MAX_MESSAGE_BYTES = 32 << 20;
/** Of a request or a response, which leaves room for what shares its message. */
export const MAX_PAYLOAD_BYTES = MAX_MESSAGE_BYTES - (2 << 20);

/** The method names of a generated service definition, without its index signature. */
export type MethodName<D> = keyof { [K in keyof D as string extends K ? never : K]: true } & keyof D & string;

/** A service as its caller sees it. */
export type Stub<D> = {
  readonly [K in MethodName<D>]: D[K] extends MethodDefinition<
    infer In,
    infer _Out,
    infer _ParsedIn,
    infer Parsed
  >
    ? (request: In) => Promise<Parsed>
    : never;
};

/** A service as its server implements it. A handler refuses by throwing a `Refusal`. */
export type Handlers<D> = {
  readonly [K in MethodName<D>]: D[K] extends MethodDefinition<
    infer _In,
    infer Out,
    infer Parsed,
    infer _ParsedOut
  >
    ? (request: Parsed) => Promise<keyof Out extends never ? unknown : Out>
    : never;
};
