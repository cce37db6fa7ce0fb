// multer as its manual sets it up: node multer.js PORT FOLDER
import express from "express";
import multer from "multer";

const [port, dest] = process.argv.slice(2);

express()
  .post("/api/uploads", multer({ dest }).any(), (request, response) => void response.status(201).json(request.files))
  .listen(Number(port), "127.0.0.1");
