-- { post(id: "9007199254740993", trashed: WITH) { id price publishedAt } videosCount }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',',
    '[' || array_to_string(array(select concat_ws(
        ',', coalesce('"' || (+ t1."id")::text || '"', 'null'), coalesce('"' || (+ t1."price")::text || '"', 'null'),
        coalesce(to_json(t1."published_at")::text, 'null'))
      from "public"."posts" t1
      where t1."id" = $1::bigint
      order by t1."id" limit 1),
     ',') || ']',
    coalesce((+ (select count(*) from "public"."videos" t2))::text, 'null')) as v
  offset 0) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), coalesce(concat('"', p2.c1, '"'), 'null'), ',',
         coalesce(concat('"', p2.c2, '"'), 'null'), ',', coalesce(concat('"', p2.c3, '"'), 'null')),
        ',')
       order by p2.c0 separator ''),
      ''),
     count(*), ']')
   from (
     select t1.`id` as c0, t1.`id` as c1, t1.`price` as c2, t1.`published_at` as c3
     from `posts` t1
     where t1.`id` = cast(? as signed)
     order by t1.`id` limit 1) p2),
  ',', coalesce((select count(*) from `videos` t3), 'null')) as v;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), coalesce(concat('"', p2.c1, '"'), 'null'), ',',
         coalesce(concat('"', p2.c2, '"'), 'null'), ',', coalesce(concat('"', p2.c3, '"'), 'null')),
        ',')
       order by p2.c0 separator ''),
      ''),
     count(*), ']')
   from (
     select t1.`id` as c0, t1.`id` as c1, t1.`price` as c2, t1.`published_at` as c3
     from `posts` t1
     where t1.`id` = cast(? as signed)
     order by t1.`id` limit 1) p2),
  ',', coalesce((select count(*) from `videos` t3), 'null')) as v;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',',
    (select '[' || coalesce(group_concat(concat_ws (
         ',', json_quote(cast(p2.c1 as text)), json_quote(cast(p2.c2 as text)),
         json_quote(coalesce(
           case
            when typeof(p2.c3) = 'text' then strftime('%Y-%m-%dT%H:%M:%S', p2.c3) || case
             when instr(p2.c3, '.') then substr(printf('%.6f', min(cast(substr(p2.c3, instr(p2.c3, '.')) as real), 0.999999)), 2)
             else '.000000'
            end else strftime('%Y-%m-%dT%H:%M:%f', case when abs(p2.c3) > 1e11 then p2.c3 / 1000.0 else p2.c3 end, 'auto') || '000'
           end, p2.c3))),
        ','
        order by p2.c0),
       '') || ']'
     from (
       select t1."id" as c0, t1."id" as c1, t1."price" as c2, t1."published_at" as c3
       from "posts" t1
       where (random() & 255 or joinery_tick (t1."id")) and t1."id" = cast(? as integer)
       order by t1."id" limit 1) p2),
    json_quote((select count(*) from "videos" t3 where (random() & 255 or joinery_tick (t3."id"))))) as v
  limit -1 offset 0) r;
