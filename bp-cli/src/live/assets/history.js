// The kept attempts, and each trainee's progress.

/** Gives a way to list them anew. @param {(id: number) => Promise<void>} replay */
function attempts(replay) {
  /** @returns {Record<string, string>} */
  const whose = () => (byId("whose").value ? { trainee: byId("whose").value } : {});

  /** @param {string} label @param {() => unknown} work */
  function button(label, work) {
    const element = html("button", "", label);
    element.addEventListener("click", action(work));
    return element;
  }

  /** @param {Entry} entry */
  function row({ id, time, trainee, subject, systolic, diastolic, deflation }) {
    const mark = (/** @type {Mark} */ { trainee, machine, grade }) =>
      html("span", "", `${trainee} for ${machine ?? "none"} `, gradeBadge(grade));
    const speeds = deflation ? `${deflation.lowest} to ${deflation.highest} ` : "";
    // A dialogue box would hold up the page, and so stop a measurement.
    const sure = button("Delete for good", async () => {
      await request(address(`history/${id}`), { method: "DELETE" });
      showReport();
      await list();
    });
    const remove = button("Delete", () => remove.replaceWith(sure));
    const report = button("Report", () => {
      showReport(id);
      byId("report").scrollIntoView();
    });
    return tableRow([
      new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" }),
      trainee,
      subject ?? "",
      mark(systolic),
      mark(diastolic),
      html("span", "", speeds, gradeBadge(deflation?.grade)),
      html(
        "span",
        "",
        report,
        " ",
        button("Replay", () => replay(id)),
        " ",
        remove,
      ),
    ]);
  }

  /** @param {string} [done] What to say above the list. */
  async function list(done = "") {
    /** @type {Attempts} */
    const { entries, trainees, plots, file } = await request(address("history", whose()));
    const chosen = byId("whose").value;
    byId("whose").replaceChildren(new Option("Everybody", ""), ...trainees.map((name) => new Option(name, name)));
    if (chosen && !trainees.includes(chosen)) return list(done);
    byId("whose").value = chosen;
    byId("history-note").textContent = `${done} Kept: ${entries.length || "none"}, in ${file}.`;
    byId("entries").replaceChildren(...entries.reverse().map(row));
    byId("progress").replaceChildren(...plots.map((plot) => chart({ ...plot, width: HALF_WIDTH, height: 190 }).figure));
    byId("export").setAttribute("href", address("history/export", whose()));
  }

  async function importFile() {
    const body = byId("import").files?.[0];
    if (!body) return;
    const imported = request(address("history/import"), { method: "POST", body });
    const { added, known } = await imported.finally(() => {
      byId("import").value = "";
    });
    await list(`Imported ${added}; ${known} were there already.`);
  }

  byId("whose").addEventListener("change", action(list));
  byId("import").addEventListener("change", action(importFile));
  return list;
}
