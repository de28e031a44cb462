// A use of the generated types that must compile. test_typescript_client.py puts schema.ts beside it.
import type {components, operations} from "./schema";

type Schemas = components["schemas"];
declare const rom: string;

export const instance: Schemas["NewInstance"] = {rom};
export const restored: Schemas["NewInstance"] = {snapshot: "39823a61b19bab80", ram_init: {seed: 1}};
export const step: Schemas["Step"] = {input: ["A"]};
export const env: Schemas["NewEnv"] = {
  rom,
  observation: {stack: 4, crop: {y: 8}},
  data: {info: {score: {address: 16, type: "<u2"}}},
  scenario: {reward: {variables: {score: {reward: 1}}}, done: {variables: {score: {op: "zero"}}}},
};
export const options: Schemas["VerificationOptions"] = {expect: {goal: [{address: 16, reference: 1}]}};
export const query: operations["listInstances"]["parameters"]["query"] = {};

// The types still say what is required, and what is not allowed.
// @ts-expect-error
export const noActions: Schemas["EnvStep"] = {};
// @ts-expect-error
export const noSuchRegion: Schemas["NewInstance"] = {rom, region: "secam"};

// What an answer always has is not optional.
export const read = (answer: Schemas["Instance"]): [boolean, string] => [answer.audio, answer.region];
