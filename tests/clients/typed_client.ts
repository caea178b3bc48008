// The documented queries, through a client whose types openapi-typescript generates from the portal's schema.
import createClient from "openapi-fetch";
import type { paths } from "./oras.js";

declare const process: { env: Record<string, string> };
const { ISSUER, ACCESS_TOKEN, API_KEY, RATEE } = process.env;

const oras = createClient<paths>({ baseUrl: ISSUER, headers: { Authorization: `Bearer ${ACCESS_TOKEN}` } });
const { data, error } = await oras.POST("/api/v1/me/reputation", { body: {} });
if (error) throw new Error(error.detail);

const lookUp = await oras.POST("/api/v1/reputation", {
  headers: { Authorization: `Bearer ${API_KEY}` },
  body: { ratee: RATEE, params: { time_weight: 0, size_weight: 0 }, communities: { bazaar: { weight: 2 } } },
});

// This compiles only while the schema lets a warning's evidence have keys.
const evidence: (typeof data.warnings)[number]["evidence"] = { count: 1 };
const low: number | undefined = data.interval?.[0];
console.log(JSON.stringify({ count: data.count, low, level: data.verdict?.level, score: lookUp.data?.score }));
