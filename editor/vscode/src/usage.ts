// How full the controller is, in words.

const CAPACITIES = ["lines", "labels", "variables", "arrays", "elements"] as const;
const NEARLY_FULL = 0.9;

interface Share {
  used: number;
  limit: number;
}

/** The parameters of the server's `riovm/usage` notification. */
export interface UsageReport {
  uri: string;
  model: string;
  usage: Record<(typeof CAPACITIES)[number] | "width", Share> & { compression: number };
}

export interface UsageSummary {
  text: string;
  /** In Markdown. */
  details: string;
  isTight: boolean;
}

/** The text names whichever capacity is the fullest. */
export function summarize({ model, usage }: UsageReport): UsageSummary {
  const fraction = (name: (typeof CAPACITIES)[number]): number =>
    usage[name].used / usage[name].limit;
  const fullest = CAPACITIES.reduce((most, name) =>
    fraction(name) > fraction(most) ? name : most,
  );
  const rows = [...CAPACITIES, "width" as const].map(
    (name) => `| ${name} | ${usage[name].used} | ${usage[name].limit} |`,
  );
  const note = usage.compression > 0 ? `\n\nIt is compressed to level ${usage.compression}.` : "";
  return {
    text: `${model}: ${usage[fullest].used}/${usage[fullest].limit} ${fullest}`,
    details: [`| ${model} | Used | Limit |`, "|---|--:|--:|", ...rows].join("\n") + note,
    isTight: fraction(fullest) >= NEARLY_FULL,
  };
}
