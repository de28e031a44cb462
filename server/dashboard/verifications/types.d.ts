// The answers of the movie tools.

type MovieFile = VerificationSummary["movie"];

interface MovieInfo extends MovieFile {
    frames: number | null;
    time: string | null;
    last_input: number | null;
    resets: number[];
    power_cycles: number[];
    start: string;
    profile: string;
    region: string | null;
    four_score: boolean;
    devices: Record<string, string>;
    warnings: Warning[];
}
interface MovieDiff {
    first: MovieInfo;
    second: MovieInfo;
    settings: string[];
    ranges: {from: number; to: number; first: unknown; second: unknown}[];
    differing_rows: number;
    first_difference: number | null;
    row_change: number;
    common_ending: number;
    same: boolean;
}
interface MovieConversion {
    ending: "same" | "similar" | "different";
    target: {profile: string; frames: number};
    resets: number[];
    ram_differences: unknown[];
    file: string;
}
interface RamDeparture {
    frame: number;
    addresses: {address: number; dump: number; famid: number}[];
}
interface Desync {
    frames_compared: number;
    frames_differing: number;
    first_difference: RamDeparture | null;
    lasting_difference: RamDeparture | null;
}
interface Instruction extends Record<"pc" | "a" | "x" | "y" | "s" | "p" | "scanline" | "dot", number> {
    text: string;
}
