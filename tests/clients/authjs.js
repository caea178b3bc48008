// A site built on Auth.js. It answers with the seller's `sub` and tokens.
import { Auth } from "@auth/core";
import express from "express";

const { ISSUER, CLIENT_ID, CLIENT_SECRET, PORT } = process.env;
const ORIGIN = `http://127.0.0.1:${PORT}`;
let seller;

const config = {
  providers: [
    { id: "oras", name: "ORAS", type: "oidc", issuer: ISSUER, clientId: CLIENT_ID, clientSecret: CLIENT_SECRET },
  ],
  events: {
    signIn: ({ account }) => saveSeller(account.providerAccountId, account.access_token, account.refresh_token),
  },
  basePath: "/auth",
  secret: "for tests only",
  trustHost: true,
};

function saveSeller(sub, access_token, refresh_token) {
  seller = { sub, access_token, refresh_token };
}

const app = express();
app.get("/connect", (request, response) => response.redirect("/auth/signin?callbackUrl=/seller"));
app.get("/seller", (request, response) => response.json(seller));
app.use("/auth", express.text({ type: "*/*" }), async ({ originalUrl, method, headers, body }, response) => {
  const reply = await Auth(new Request(ORIGIN + originalUrl, { method, headers, body }), config);
  response.status(reply.status).setHeaders(reply.headers).send(await reply.text());
});
app.listen(PORT, "127.0.0.1");
