// Shows each part of the report that there is data for.

const report = JSON.parse(byId("data").textContent);
const isInfeasible = report.summary.status === "infeasible";

showSummary(report.title, report.summary);
if (report.warnings) showWarnings(report.warnings);
if (isInfeasible) showConflict(report.conflict);
showSubsolvers(report.subsolvers);
showLines(report.profile);
if (report.solution) showSolution(report.solution, report.summary);
// What is drawn to the page's width comes last, when any scroll bar is there.
showTrees(report.trees, report.summary);
if (!isInfeasible) showTimeline(report.timeline, report.seconds);
if (report.gantt) showGantt(report.gantt);
