/** Whose an instance or an environment is, and when it was last used. */
interface Terms {
    label: string | null;
    owner: string | null;
    last_used: string;
}

interface Instance extends Terms {}
interface Environment extends Terms {}
