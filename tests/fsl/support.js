const { useFql10Server } = require("../support/driver10");

/** A form as Fauna's CLI sends it: the part's name is the file's path. */
function formOf(files) {
  const form = new FormData();
  for (const [name, content] of Object.entries(files)) form.append(name, new Blob([content]));
  return form;
}

/** Requests to `/schema/1`. Each resolves to `{status, body}` unless it says otherwise. */
function schemaOf({ url, secret }) {
  const send = async (method, path, body, headers) => {
    const response = await fetch(`${url}/schema/1/${path}`, {
      method,
      headers: { authorization: `Bearer ${secret}`, ...headers },
      body,
    });
    return { status: response.status, body: await response.json() };
  };
  const bodyOf = ({ status, body }) => {
    if (status !== 200) throw new Error(`The request failed with ${status}:\n${body.error.message}`);
    return body;
  };
  const schema = {
    send,
    get: (path) => send("GET", path),
    post: (path, files) => send("POST", path, files && formOf(files)),

    /** Resolves to the new version. */
    push: async (files, search = "") => bodyOf(await schema.post(`update?${search}`, files)).version,
    stage: (files) => schema.push(files, "staged=true"),
    commit: async () => bodyOf(await schema.post("staged/commit")).version,
    diff: async (files, search = "") => bodyOf(await schema.post(`diff?${search}`, files)).diff,

    /** Resolves to the files, by name. */
    async pull(search = "") {
      const files = {};
      for (const { filename } of bodyOf(await schema.get(`files?${search}`)).files)
        files[filename] = bodyOf(await schema.get(`files/${encodeURIComponent(filename)}?${search}`)).content;
      return files;
    },
  };
  return schema;
}

/** A fresh server for each test, and its `schema`. */
function useSchemaServer() {
  const server = useFql10Server();
  const schema = {};
  beforeEach(() => void Object.assign(schema, schemaOf(server)));
  return { server, schema };
}

const ok = (members) => ({ status: 200, body: { version: expect.any(Number), ...members } });
const refused = (status, message) => ({ status, body: { error: { message } } });

/** The faults in an error's message, each as `file:line:column message`. */
function faultsIn(message) {
  return [...message.matchAll(/^error: (.*)(?:\nat (\S+))?/gm)].map(([, text, place]) =>
    place ? `${place} ${text}` : text,
  );
}

module.exports = { faultsIn, ok, refused, schemaOf, useSchemaServer };
