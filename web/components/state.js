// The controller's state, as server/state.c writes it. docs/serving.md describes each field.

/**
 * @typedef {{protocol: string, address: string, port: number, local_port: number,
 *            outgoing: boolean}} Peer
 * @typedef {{state: string, line: number | null}} Thread
 * @typedef {{position: number, reverse_limit: number | null, forward_limit: number | null,
 *            home: number | null}} Machine
 * @typedef {{position: number, speed: number, stop_code: number, moving: boolean, enabled: boolean,
 *            reverse_limit: boolean, forward_limit: boolean, home: boolean,
 *            machine: Machine | null}} Axis
 * @typedef {{name: string, unit?: string, offset?: number, gain?: number,
 *            range?: [number, number]}} Name
 * @typedef {{model: string, time: number, points: Record<string, number | null>,
 *            ranges: Record<string, [number, number]>, on_devices: string[],
 *            variables: Record<string, number>, arrays: Record<string, number>,
 *            first_elements: Record<string, number[]>, names: Record<string, Name>,
 *            threads: Thread[], handles: Record<string, Peer | null>,
 *            axes: Record<string, Axis>,
 *            program_revision: number, messages_end: number, errors: number,
 *            last_error: string | null}} State
 * @typedef {(state: State) => void} View
 */

/**
 * A point's level in the units of its name, or in volts if it has none.
 * @param {number} volts
 * @param {Name | undefined} given
 * @returns {number}
 */
export function inUnits(volts, given) {
  return (given?.offset ?? 0) + (given?.gain ?? 1) * volts;
}
