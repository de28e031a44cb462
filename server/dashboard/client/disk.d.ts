// What the API says of a disk image and of a UNIF file.

interface DiskFile {
    id: number;
    name: string | null;
    kind: string;
    address: number;
    size: number;
    boot: boolean;
    hidden: boolean;
}
interface DiskSide {
    name: string;
    label: {
        game: string | null;
        version: number;
        maker: string | null;
        made: string | null;
        rewritten: string | null;
        rewrites: number;
    } | null;
    files: DiskFile[];
}
interface Rom {
    disk?: {sides: DiskSide[]};
    unif?: {board: string | null; notes: string | null; dumper: string | null};
}
interface Instance {
    disk?: string | null;
}
