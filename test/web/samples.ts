import { agentDir } from "../../extension/shared/paths.ts";
import { writeTree } from "../support/sandbox.ts";

export const NOTES = "https://docs.example.com/release-notes";
export const STATUS = "https://status.example.com/";
export const GONE = "https://example.com/gone";

export const PAGES = {
  [NOTES]: {
    title: "Release notes 4.2",
    publishedDate: "2026-03-01T00:00:00.000Z",
    author: "Docs team",
    score: 0.91234,
    text: "The pool now holds 10 connections.",
    highlights: ["holds 10 connections"],
    summary: "A smaller pool.",
  },
  [STATUS]: { text: "All systems operational." },
};

export function writeConfig(content) {
  const isData = typeof content !== "string" && !Buffer.isBuffer(content);
  writeTree({ "web-search.json": isData ? JSON.stringify(content) : content }, agentDir());
}
