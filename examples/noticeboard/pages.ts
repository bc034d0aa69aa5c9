/** `html` escapes whatever is put into it. */
import { html } from 'hono/html';
import type { Page } from 'quadrat/schema';
import type { Details, Summary } from './model.ts';

type Html = ReturnType<typeof html>;

const layout = (body: Html): Html => html`<!doctype html>
  <html lang="en"><meta charset="utf-8"><title>Noticeboard</title>
  <h1><a href="/">Noticeboard</a></h1>${body}</html>`;

const textFields = (title = '', text = ''): Html => html`
  <p><label>Title <input name="title" value="${title}" required></label>
  <p><label>Text <textarea name="text" required>${text}</textarea></label>`;

const SIGN_UP = html`<form method="post" action="/members">
  <label>Name <input name="name" required></label> <label>Address <input name="email" type="email" required></label>
  <button>Sign up</button></form>`;

const POST = html`<form method="post" action="/notices">${textFields()}<p><button>Post</button></form>`;

export function listPage({ items, next }: Page<Summary>, words: string, isMember: boolean): Html {
  return layout(html`
    <p>Newest: <output id="newest"></output>
    <script>
      new EventSource('/live').onmessage = ({ data }) => {
        newest.textContent = JSON.parse(data).map(({ title }) => title).join(' | ');
      };
    </script>
    <form><label>Search <input name="q" value="${words}"></label></form>
    <ul>${items.map(({ slug, title, author }) => html`<li><a href="/notices/${slug}">${title}</a> by ${author.name}</li>`)}</ul>
    ${next && html`<a rel="next" href="/?${new URLSearchParams({ q: words, after: next })}">Older</a>`}
    ${isMember ? POST : SIGN_UP}`);
}

export function noticePage({ slug, title, text, version, attachment }: Details, isOwn: boolean): Html {
  const forms = html`
    <form method="post" action="/notices/${slug}">
      <input type="hidden" name="version" value="${version}">${textFields(title, text)}<p><button>Save</button></form>
    <form method="post" action="/notices/${slug}/file" enctype="multipart/form-data">
      <label>File <input type="file" name="file" required></label> <button>Attach</button></form>`;
  return layout(html`<h2>${title}</h2><p>${text}</p>
    ${attachment && html`<p><a href="/notices/${slug}/file">${attachment.name}</a>, ${attachment.contents.size} bytes`}
    ${isOwn && forms}`);
}
