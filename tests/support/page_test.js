// Appended to a derivation's page. It uses the page as a reader would, and writes what it saw.
"use strict";

{
  const shown = () => document.querySelectorAll(".step").length;
  const seen = { first: shown(), failures: document.querySelectorAll(".step.fails").length };

  document.getElementById("unfold").click();
  seen.unfolded = shown();
  seen.text = document.querySelector(".step .text").textContent;
  document.getElementById("fold").click();
  seen.folded = shown();
  document.querySelector(".step button").click();
  seen.clicked = shown();

  document.querySelector(".step").dispatchEvent(new MouseEvent("mouseover", { bubbles: true }));
  seen.rule = document.getElementById("rule").hidden ? "" : document.getElementById("rule").textContent;

  const box = document.getElementById("search");
  box.value = "tyint";
  box.dispatchEvent(new Event("input"));
  document.getElementById("next").click();
  seen.count = document.getElementById("count").textContent;
  seen.found = document.querySelector(".found")?.textContent ?? "";

  const report = JSON.stringify(seen).replace(/[<>&]/g, (each) => `\\u00${each.charCodeAt(0).toString(16)}`);
  document.documentElement.innerHTML = "<body></body>";
  document.body.textContent = `\n${report}\n`;
}
