import type { Static, TSchema } from "typebox";
import type { Endpoint } from "../content/schema.ts";
import type { Content } from "../content/types.ts";
import type { TimeWindow } from "../time/format.ts";
import type { Case } from "./case.ts";
import type { Attachment } from "./journal.ts";

/** What a tool or a probe may use of the open incident. It knows nothing of Pi. */
export interface ToolContext {
  case: Case;
  content: Content;
  cwd: string;
  window: TimeWindow;
  /** For times typed or logged without a zone. */
  timezone: string;
  /** The overlays' `prometheus:`, its variables filled in. */
  prometheus?: Endpoint;
  /** The session's model, as provider/id. */
  model?: string;
  signal?: AbortSignal;
  progress(text: string): void;
  redact(text: string): string;
  /** Throws unless the guard lets this command run as a read. Gives the time limit to run it with. */
  admitCommand(command: string): Promise<{ timeoutSeconds: number; follow: boolean }>;
  /** Throws unless the guard lets this file be read. */
  admitFile(path: string): Promise<void>;
}

export interface ToolOutput {
  /** For the model. */
  text: string;
  attachment?: Attachment;
}

/** A digest's answer, which the first look ranks among the other probes. */
export interface Finding extends ToolOutput {
  /** The most telling thing in it, in one line. */
  headline: string;
  /** 0: nothing changed. About 0.3: worth a glance. 0.6: a clear change. Above 0.85: new and severe. */
  score: number;
  /** When the most telling thing last happened, ISO UTC: after a mitigation, this shows whether it stopped. */
  lastSeen?: string;
}

/** A tool that exists only during an incident. It throws to report failure; its caller redacts and records. */
export interface IncidentTool<Parameters extends TSchema = TSchema> {
  name: string;
  label: string;
  description: string;
  parameters: Parameters;
  /** Whether its output gets an evidence id. The model's own words never do. */
  isEvidence: boolean;
  /** The call in one line, for the screen and as the evidence's command. */
  describe(params: Static<Parameters>): string;
  run(params: Static<Parameters>, context: ToolContext): Promise<ToolOutput>;
}
