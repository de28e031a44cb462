// The parts of the API's answers that the dashboard reads. /v1/openapi.json has them in full.

interface List<T> {
    items: T[];
    next: string | null;
}
interface Warning {
    code: string;
    detail: string;
}
type Digests = Record<"crc32" | "md5" | "sha1" | "sha256", string>;

interface RomSummary {
    id: string;
    name: string;
    title: string | null;
    size: number;
    format: string;
    board: string | null;
    supported: boolean;
    unsupported_reason: string | null;
    mapper: number;
    submapper: number;
    prg_rom: number;
    chr_rom: number;
    prg_ram: number;
    prg_nvram: number;
    chr_ram: number;
    chr_nvram: number;
    mirroring: string;
    battery: boolean;
    trainer: boolean;
    console: string;
    region: string;
    vs_ppu: number | null;
    expansion_device: number | null;
    labels: Record<string, string>;
    hashes: Record<"file" | "rom" | "prg" | "chr", Digests> & {retroachievements: string};
    database: {name: string; category: string} | null;
    warnings: Warning[];
}
interface HeaderBits {
    high: number;
    low: number;
    value: number;
    field: string;
    ignored: boolean;
    meaning: string;
}
interface HeaderByte {
    offset: number;
    value: number;
    name: string;
    bits: HeaderBits[];
}
interface Rom extends RomSummary {
    tile_banks: number;
    sources: Record<string, string>;
    header: HeaderByte[];
    parts: {name: string; offset: number; size: number}[];
}
interface RomList extends List<RomSummary> {
    total: number;
    facets: Record<string, Record<string, number>>;
}
interface ImportResult {
    entry: string;
    result: "added" | "present" | "refused" | "skipped";
    known_as?: string;
    id: string | null;
    code: string | null;
    detail: string | null;
}

interface StepResult {
    frame: number;
    lag_frames: number;
    jammed: boolean;
    screenshot: string;
    ram?: string;
    audio?: string;
    sample_rate?: number;
}
interface Instance {
    id: string;
    rom: string;
    frame: number;
    jammed: boolean;
    region: string;
    profile: string;
    devices: Devices;
}
type Devices = Record<"port1" | "port2" | "expansion", string>;
type Input = number | {buttons: number};
interface Snapshot {
    id: string;
    rom: string;
    name: string | null;
    created: string;
    frame: number;
}

interface Environment {
    id: string;
    rom: string;
    count: number;
    frame_skip: number;
    shape: number[];
    observation: {kind: string};
    steps: number;
    frames: number;
    episodes: number;
    mean_return: number | null;
    frames_per_second: number;
}
interface EnvironmentConsole {
    index: number;
    frame: number;
    reward: number;
    return: number;
    steps: number;
    episodes: number;
    jammed: boolean;
    last_episode: {steps: number; return: number} | null;
    info: Record<string, number>;
}

interface GoalCondition {
    address: number;
    type: string;
    op: string;
    reference?: number;
}
interface VerificationSummary {
    id: string;
    created: string;
    status: "queued" | "running" | "done" | "error" | "cancelled";
    progress: number;
    verdict: "verified" | "failed" | "played" | null;
    reason: string | null;
    rom: string;
    rom_matches: boolean | null;
    frames: number | null;
    lag_frames: number | null;
    time: string | null;
    seconds: number | null;
    goal_frame: number | null;
    frame_sha1: string | null;
    ram_sha1: string | null;
    first_mismatch: {
        frame: number;
        last_match: number | null;
        field: string;
        expected: string;
        actual: string | null;
    } | null;
    movie: {
        name: string | null;
        format: string;
        hash: string;
        rows: number;
        author: string | null;
        rerecords: number | null;
        game: string | null;
        emulator: string | null;
    };
    profile: string;
    region: string;
    extra_frames: number;
    famid_version: string;
    warnings: Warning[];
}
interface Verification extends VerificationSummary {
    options: {expect: {goal?: GoalCondition[]}};
}

interface Schema {
    $ref?: string;
    type?: string | string[];
    description?: string;
    format?: string;
    contentEncoding?: string;
    enum?: unknown[];
    const?: unknown;
    default?: unknown;
    examples?: unknown[];
    minimum?: number;
    maximum?: number;
    properties?: Record<string, Schema>;
    required?: string[];
    additionalProperties?: Schema | boolean;
    items?: Schema;
    anyOf?: Schema[];
    oneOf?: Schema[];
    allOf?: Schema[];
}
interface Parameter {
    $ref?: string;
    name: string;
    in: string;
    required?: boolean;
    description?: string;
    schema: Schema;
}
interface Message {
    $ref?: string;
    description?: string;
    content?: Record<string, {schema?: Schema}>;
}
interface Operation {
    operationId: string;
    tags: string[];
    summary: string;
    description?: string;
    parameters?: Parameter[];
    requestBody?: Message;
    responses: Record<string, Message>;
}
interface OpenApi {
    info: {version: string; description: string};
    tags: {name: string; description: string}[];
    paths: Record<string, Record<string, Operation> & {parameters?: Parameter[]}>;
}
