import type { ExtensionAPI } from "@mariozechner/pi-coding-agent";
import { registerAuthoring } from "./authoring/register.ts";
import { registerContent } from "./content/register.ts";
import { Desk } from "./desk.ts";
import { registerEvidence } from "./evidence/register.ts";
import { registerGuard } from "./guard/register.ts";
import { registerIncident } from "./incident/register.ts";
import { registerQuestion } from "./question/register.ts";
import { registerReport } from "./report/register.ts";
import { registerScouts } from "./scouts/register.ts";
import { registerWeb } from "./web/register.ts";

export type { IncidentOverlay } from "./content/types.ts";

const FEATURES = [
  registerContent,
  registerGuard,
  // Before evidence, which must redact the details that these add to a failed call.
  registerWeb,
  registerEvidence,
  registerIncident,
  registerReport,
  registerScouts,
  registerAuthoring,
  registerQuestion,
];

export default async function piIncident(pi: ExtensionAPI): Promise<void> {
  const desk = new Desk(pi);
  for (const register of FEATURES) await register(pi, desk);
}
