// What the API says of an NSF music file.

interface NsfTrack {
    number: number;
    title: string | null;
    artist: string | null;
    length_ms: number | null;
    sound_effect: boolean;
}
interface Nsf {
    kind: string;
    artist: string | null;
    copyright: string | null;
    ripper: string | null;
    notes: string | null;
    chips: string[];
    regions: string[];
    play_period: number;
    banks: number[] | null;
    starting_track: number;
    tracks: NsfTrack[];
}
interface Rom {
    nsf?: Nsf;
}
