// A made-up town's list of projects, to take through the import.

import { isProblem } from "../api/http.js";
import { Knapsack } from "../api/knapsack.js";

/** @import { Rule } from "../rules/rule.js" */

export const SAMPLE_BUDGET = "sample-budget";

const LIST = `Id,Project,District,Cost,Votes,Needs
101,Library roof,Centre,42000,1310,
102,Bike racks,Centre,3200,260,
103,Café terrace,Centre,21000,380,
104,Market lights,Centre,14500,720,
105,Playground,North,28500,1120,
106,Crossing lights,North,18750,940,
107,Sports hall floor,North,64000,1250,
108,Street trees,East,12000,870,
109,Community garden,East,7400,515,
110,Footbridge,East,26000,190,
111,River path,East,15000,1480,Footbridge
112,Boat landing,East,31000,420,River path
113,Skate park,South,55000,700,
114,Drinking fountains,South,5900,330,
115,Bus shelters,South,16500,410,
116,Youth club kitchen,South,19000,240,
`;

/** Its file, and the rules to start out with. */
export async function prepareSampleBudget() {
  const settings = { capacity: 200_000, policy: "sticky" };
  await new Knapsack(SAMPLE_BUDGET).create(settings).catch((error) => {
    if (!isProblem(error, "knapsack_exists")) throw error;
  });
  /** @type {Rule[]} */
  const rules = [
    { kind: "per", column: "District", group: "", amount: "70,000" },
    { kind: "min_per", column: "District", group: "", amount: "30,000" },
  ];
  return { file: new File([LIST], "town-projects.csv"), rules };
}
