const { describeShared } = require("../support/corpus");
const { useFql10Server } = require("../support/driver10");
const { printedIn } = require("../tutorials/printed");
const { ok, schemaOf } = require("./support");

const printed = printedIn("v10-abac-with-fsl");

const DAY = 86_400_000;
const HOUR = 3_600_000;
const denied = (deed) => ({ code: "permission_denied", message: `Insufficient privileges to ${deed}.` });

describeShared("the tutorial on access control with FSL", () => {
  const server = useFql10Server();

  /** Its results depend on the hour. The server runs in this thread, and its clock only ever moves on. */
  const realNow = Date.now;
  let offset = 0;
  function moveClockTo(hour) {
    const now = realNow() + offset;
    offset += (hour * HOUR - (now % DAY) + DAY) % DAY;
    jest.spyOn(Date, "now").mockImplementation(() => realNow() + offset);
  }
  afterEach(() => jest.restoreAllMocks());

  test("each step has the result that it describes", async () => {
    moveClockTo(10);
    await server.query('Database.create({ name: "abac" })');
    const admin = server.as(`${server.secret}:abac:admin`);
    const schema = schemaOf(admin);
    const files = { "collections.fsl": printed(61, 100) };
    async function pushAndCommit(changed) {
      Object.assign(files, changed);
      const { body } = await schema.post("diff?staged=true", files);
      const version = await schema.push(files, `version=${body.version}&staged=true`);
      expect(await schema.get("staged/status")).toEqual(ok({ version, status: "ready" }));
      expect(await schema.post(`staged/commit?version=${version}`)).toEqual(ok());
      expect(await schema.pull()).toEqual(files);
    }

    await pushAndCommit({ "roles.fsl": printed(103, 120) });
    expect((await admin.query(printed(147, 196))).patient).toBe("Dave Dennis");
    const user = server.as((await admin.query(printed(208, 214))).secret);
    const patients = async (query) => (await user.query(query)).data.map(({ patient }) => patient);
    const today = printed(229, 237);
    const TODAYS = ["Alice Appleseed", "Bob Brown"];
    expect(await patients(today)).toEqual(TODAYS);

    await pushAndCommit({ "roles.fsl": printed(264, 283) });
    expect(await user.failure(today)).toEqual(denied("read from collection Office"));
    await admin.query(printed(308, 314));
    expect(await patients(today)).toEqual(TODAYS);

    await pushAndCommit({ "roles.fsl": printed(327, 352) });
    expect(await patients(today)).toEqual([]);
    await admin.query(printed(383, 394));
    expect(await patients(today)).toEqual(TODAYS);
    expect(await patients(printed(401, 409))).toEqual([]);
    // The tutorial asks for Bayside on a day when it has no appointment.
    expect(await patients(today.replaceAll("Acme Medical", "Bayside Hospital"))).toEqual([]);
    expect(await patients(printed(468, 476))).toEqual(["Dave Dennis"]);

    await pushAndCommit({ "roles.fsl": printed(419, 443) });
    expect(await patients(printed(468, 476))).toEqual([]);
    expect(await patients(printed(482, 490))).toEqual(TODAYS);

    await pushAndCommit({ "functions.fsl": printed(510, 526), "roles.fsl": printed(529, 555) });
    const date = await admin.query("Date.today()");
    expect(await user.query(printed(580, 589))).toEqual(TODAYS.map((patient) => ({ patient, date })));
    for (const query of [printed(605, 614), printed(620, 629)])
      expect(await user.failure(query)).toEqual(denied("perform the action"));
    expect(await user.failure(printed(635, 639))).toEqual(denied("read from collection Appointment"));

    moveClockTo(19);
    expect(await user.failure(printed(580, 589))).toEqual(denied("read from collection Office"));
  });
});
