/** A blog's rows, and the calls that each system answers on them. */

export interface Author {
  id: string;
  name: string;
  email: string;
}

export interface Post {
  id: string;
  title: string;
  slug: string;
  status: string;
  views: number;
  published: Date;
  author: string;
}

export const PAGE = 20;
export const AUTHORS = 1000;

/** Spreads numbers, so that no order is that in which the rows were written. */
const scattered = (at: number, salt: number): number => Math.imul(at + salt, 2_654_435_761) >>> 0;

export function authorNumbered(at: number): Author {
  return { id: `https://blog.example/author/${at}`, name: `Author ${at}`, email: `author${at}@blog.example` };
}

export function postNumbered(at: number): Post {
  return {
    id: `https://blog.example/post/${scattered(at, 1).toString(36)}`,
    title: `Notes on ${scattered(at, 2).toString(36)}`,
    slug: `notes-${at}`,
    status: at % 4 === 0 ? 'draft' : 'public',
    views: scattered(at, 3) % 500,
    published: new Date(1_900_000_000_000 + scattered(at, 4)),
    author: authorNumbered(scattered(at, 5) % AUTHORS).id,
  };
}

/** Each takes the number of a post, and gives ids. */
export interface Calls {
  byId(at: number): Promise<string[]> | string[];
  bySlug(at: number): Promise<string[]> | string[];
  /** The page after the post, newest first, with each author's name. */
  pageWithAuthors(at: number): Promise<string[]> | string[];
}
