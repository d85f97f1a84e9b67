/** English given names, each with nicknames that do not just shorten it. A nickname of several names is under its commonest. */
const NAMES = `
abigail abby|albert bert bertie|alexander sandy xander|amanda mandy|andrew andy drew|anne annie nan|anthony tony
barbara barb babs|benjamin benny|catherine cathy|charles charlie chuck chas|christine chrissy|christopher kit
cynthia cindy|daniel danny|david dave davy|deborah debbie debby|donald donnie|dorothy dot dottie dolly
edward eddie eddy ted teddy ned|eleanor nell nellie|elizabeth liz lizzie beth betty betsy bess libby|eugene gene
frances fanny|francis frank|frederick freddie freddy|gerald gerry jerry|henry hank harry hal|jacob jake|jacqueline jackie
james jim jimmy jamie|jennifer jenny|john jack johnny|joseph joe joey|judith judy|katherine kate katie kathy kitty
kenneth kenny|lawrence larry|leonard len lenny|margaret maggie meg peggy peg marge madge|martha mattie|mary molly polly
matthew matty|michael mike mick mickey|nicholas nick nicky|patricia patty trish tricia|patrick paddy|rebecca becky
richard dick rick ricky richie|robert bob bobby robbie|ronald ronnie|samuel sammy|sarah sally sadie|stephen steve
susan sue susie suzy|terence terry|theresa tess tessa|thomas tom tommy|timothy timmy|victoria vicky vicki
virginia ginny|walter wally|william bill billy willie willy|zachary zack`;

export const FULL_NAMES = new Map(
  NAMES.trim()
    .split(/[|\n]/)
    .flatMap((entry) => {
      const [name, ...nicknames] = entry.split(' ');
      return nicknames.map((nickname): [string, string] => [nickname, name]);
    }),
);
