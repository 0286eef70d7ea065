// A line to the server carries one question at a time. A new one hangs up on the one before,
// which stops its work, and nothing that it still says is heard.

export class Line {
  #call = null;

  get isBusy() {
    return this.#call !== null;
  }

  hangUp() {
    this.#call?.abort();
    this.#call = null;
  }

  /** Resolves to whether the question was answered to its end. */
  async ask(question, hear) {
    this.hangUp();
    const call = (this.#call = new AbortController());
    for await (const message of replies(question, call.signal)) {
      if (call.signal.aborted) return false;
      hear(message);
    }
    if (call.signal.aborted) return false;
    this.#call = null;
    return true;
  }
}

async function* replies(question, signal) {
  try {
    const headers = { "Content-Type": "application/json" };
    const body = JSON.stringify(question);
    const response = await fetch("/ask", { method: "POST", headers, body, signal });
    if (response.ok) yield* messages(response);
    else yield { errors: [{ text: await response.text() }] };
  } catch {
    yield { errors: [{ text: "The explorer does not answer. Is it still running in its terminal?" }] };
  }
}

async function* messages(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop();
    for (const line of lines) yield JSON.parse(line);
  }
}
