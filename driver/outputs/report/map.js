// The report's map picks vehicles and stops as its tables do.
const reportMap = document.getElementById("map");
if (reportMap !== null) {
  const clicked = (stop, target) =>
    stop === null ? toggle(vehicleOf(target)) : pick(vehicleOf(stop), stop.dataset.stop);
  document.addEventListener("picked", steer(reportMap, clicked));
}
