// Games, DAT lists and stored saves, as /v1/games, /v1/dats and /v1/roms/{id}/saves give them.

interface RomSummary {
    game: {name: string; status: string} | null;
}
interface GameSummary {
    id: string;
    name: string;
    year: number | null;
    publisher: string | null;
    genre: string | null;
    favourite: boolean;
    tags: string[];
    created: string;
    played: string | null;
    file_count: number;
    rom: RomSummary;
}
interface GameDetails extends GameSummary {
    files: RomSummary[];
}
interface GameList extends List<GameSummary> {
    total: number;
    pending?: number;
    facets: Record<string, Record<string, number>>;
}
interface Dat {
    id: string;
    name: string;
    version: string | null;
    dumps: number;
    first_file: string;
    fixed: boolean;
}
interface AuditLine {
    status: string;
    game: string | null;
    file: string | null;
    rom: string | null;
    repairable: boolean;
}
interface SaveList extends List<{name: string; updated: string; size: number}> {
    keeps_saves: boolean;
}
interface Instance {
    save: string | null;
    save_error?: string;
}
interface OpenApi {
    "x-error-codes": Record<string, Record<string, string>>;
}
