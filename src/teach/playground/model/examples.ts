/** Small models for a class, each with one thing to show. */

interface ModelExample {
  readonly title: string;
  readonly text: string;
  readonly cuts?: readonly string[];
}

const lp = (...lines: readonly string[]) => `${lines.join("\n")}\nEnd\n`;

const INTEGER = lp(
  "Maximize",
  " profit: 5 x + 8 y",
  "Subject To",
  " hours: x + y <= 6",
  " steel: 5 x + 9 y <= 45",
  "General",
  " x y",
);

export const MODEL_EXAMPLES: readonly ModelExample[] = [
  {
    title: "Chairs and desks",
    text: lp(
      "Maximize",
      " profit: 5 chairs + 3 desks",
      "Subject To",
      " wood: 2 chairs + 3 desks <= 12",
      " labour: 3 chairs + desks <= 10",
    ),
  },
  {
    title: "A diet, in two phases",
    text: lp(
      "Minimize",
      " cost: 2 oats + 3 milk",
      "Subject To",
      " energy: 2 oats + milk >= 6",
      " protein: oats + 3 milk >= 8",
    ),
  },
  { title: "Branch and bound", text: INTEGER },
  { title: "Gomory cuts", text: INTEGER, cuts: ["gomory"] },
  {
    title: "A knapsack, with cover cuts",
    cuts: ["cover"],
    text: lp(
      "Maximize",
      " value: 16 tent + 11 stove",
      "   + 9 radio + 5 lamp",
      "Subject To",
      " weight: 7 tent + 5 stove",
      "   + 5 radio + 3 lamp <= 14",
      "Binary",
      " tent stove radio lamp",
    ),
  },
  { title: "Unbounded", text: lp("Maximize", " x + y", "Subject To", " a: x - y <= 2", " b: -2 x + y <= 4") },
  { title: "Infeasible", text: lp("Maximize", " x + y", "Subject To", " a: x + y <= 2", " b: x + 2 y >= 7") },
  {
    title: "Beale's cycling example",
    text: lp(
      "Maximize",
      " 0.75 a - 20 b + 0.5 c - 6 d",
      "Subject To",
      " 0.25 a - 8 b - c + 9 d <= 0",
      " 0.5 a - 12 b - 0.5 c + 3 d <= 0",
      " c <= 1",
    ),
  },
];
